#include "bench/sections.hpp"

#include <algorithm>
#include <fstream>

namespace aifv::bench {
namespace {

constexpr double panel_width = 400;
constexpr double top = 30;
constexpr double bottom = 310;

void label(std::ostream& svg, double x, double y, const std::string& text, const char* anchor) {
    svg << "<text x='" << fixed(x, 1) << "' y='" << fixed(y, 1) << "' text-anchor='" << anchor
        << "'>" << text << "</text>\n";
}

void grid_line(std::ostream& svg, double x1, double y1, double x2, double y2) {
    svg << "<path stroke='#ddd' d='M" << fixed(x1, 1) << ' ' << fixed(y1, 1) << 'L' << fixed(x2, 1)
        << ' ' << fixed(y2, 1) << "'/>\n";
}

bool is_level(const measured& one) {
    return one.name.starts_with("aifv -");
}

void draw_panel(std::ostream& svg, const std::vector<measured>& points, double result::*speed,
                double left, const std::string& title) {
    const auto [slowest, fastest] =
        std::ranges::minmax(points, {}, [&](const measured& one) { return one.mean.*speed; });
    const auto low = static_cast<int>(std::floor(std::log10(slowest.mean.*speed)));
    const auto high = static_cast<int>(std::ceil(std::log10(fastest.mean.*speed) + 0.01));
    const double most =
        std::ranges::max(points, {}, [](const measured& one) { return one.mean.ratio; }).mean.ratio;
    const double step = std::ceil(most * 1.05 / 6);
    const auto x_of = [&](double decades) {
        return left + panel_width * (decades - low) / (high - low);
    };
    const auto y_of = [&](double ratio) { return bottom - (bottom - top) * ratio / (6 * step); };

    for (int decade = low; decade <= high; ++decade) {
        grid_line(svg, x_of(decade), top, x_of(decade), bottom);
        label(svg, x_of(decade), bottom + 16, fixed(std::pow(10, decade), std::max(0, -decade)),
              "middle");
    }
    for (int line = 0; line <= 6; ++line) {
        grid_line(svg, left, y_of(line * step), left + panel_width, y_of(line * step));
        label(svg, left - 6, y_of(line * step) + 4, fixed(line * step, 0), "end");
    }
    label(svg, left + panel_width / 2, bottom + 36, title, "middle");
    label(svg, left - 24, top - 12, "compression ratio", "start");

    svg << "<polyline fill='none' stroke='#c2410c' points='";
    for (const measured& one : points)
        if (is_level(one))
            svg << fixed(x_of(std::log10(one.mean.*speed)), 1) << ','
                << fixed(y_of(one.mean.ratio), 1) << ' ';
    svg << "'/>\n";

    std::vector<std::pair<double, double>> taken; // labels that would collide move down
    for (const measured& one : points) {
        const double x = x_of(std::log10(one.mean.*speed));
        double y = y_of(one.mean.ratio);
        svg << "<circle r='4' cx='" << fixed(x, 1) << "' cy='" << fixed(y, 1) << "' fill='"
            << (one.name.starts_with("aifv") ? "#c2410c" : "#475569") << "'/>\n";
        while (std::ranges::any_of(taken, [&](auto other) {
            return std::abs(other.first - x) < 50 && std::abs(other.second - y) < 12;
        }))
            y += 2;
        taken.emplace_back(x, y);
        const bool blocked = std::ranges::any_of(points, [&](const measured& other) {
            const double ahead = x_of(std::log10(other.mean.*speed)) - x;
            return ahead > 12 && ahead < 70 && std::abs(y_of(other.mean.ratio) - y) < 10;
        });
        label(svg, x + (blocked ? -8 : 12), y + 4, one.name, blocked ? "end" : "start");
    }
}

} // namespace

void write_plot(std::vector<measured> points, const std::string& path) {
    std::ranges::sort(points, std::greater{}, [](const measured& one) { return one.mean.ratio; });
    std::ofstream svg(path);
    svg << "<svg xmlns='http://www.w3.org/2000/svg' width='980' height='360' "
           "font-family='sans-serif' font-size='12'>\n"
           "<rect width='100%' height='100%' fill='white'/>\n";
    draw_panel(svg, points, &result::encode_speed, 40, "encode speed, MB/s");
    draw_panel(svg, points, &result::decode_speed, 520, "decode speed, MB/s");
    if (!(svg << "</svg>\n" << std::flush))
        throw std::runtime_error("cannot write " + path);
}

} // namespace aifv::bench
