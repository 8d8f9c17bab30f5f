#include <aifv/detail/line_filter.hpp>

#include <aifv/error.hpp>

#include "stream/search/text_finder.hpp"
#include "stream/settings.hpp"

namespace aifv::detail {
namespace {

/// Small enough to stay in the CPU's cache between being searched and being copied.
constexpr std::size_t slice_size = std::size_t{256} << 10;

/// Just past the first line feed from `from` on, or zero.
std::size_t line_end(byte_view data, std::size_t from) {
    const void* const feed = std::memchr(data.data() + from, '\n', data.size() - from);
    return feed == nullptr
               ? 0
               : static_cast<std::size_t>(static_cast<const std::uint8_t*>(feed) - data.data() + 1);
}

/// Just past the last line feed before `at`, or zero.
std::size_t line_start(byte_view data, std::size_t at) {
    for (; at >= 32; at -= 32)
        if (const std::uint32_t feeds = places_of(&data[at - 32], '\n'))
            return at - static_cast<std::size_t>(std::countl_zero(feeds));
    while (at != 0 && data[at - 1] != '\n')
        --at;
    return at;
}

} // namespace

struct line_filter::state {
    explicit state(const std::vector<std::string>& texts) : finder(split_texts(texts)) {}

    byte_view take_whole_lines(byte_view lines) {
        found.clear();
        finder.start(lines);
        std::size_t first = 0; // of the lines that have matched and are not copied yet
        std::size_t end = 0;
        for (std::size_t at = 0; (at = finder.find(end)) < lines.size(); end = line_end(lines, at))
            if (const std::size_t start = line_start(lines, at); start != end) {
                found.append(lines.subspan(first, end - first));
                first = start;
            }
        if (found.empty())
            return lines.subspan(first, end - first);
        found.append(lines.subspan(first, end - first));
        return found.view();
    }

    byte_view add_to_line(byte_view part) {
        const bool ends = part.back() == '\n';
        if (line.size() + part.size() - (ends ? 1 : 0) > max_line_size)
            throw error(error_kind::over_limit, 0,
                        "a line is longer than " + std::to_string(max_line_size >> 20) +
                            " MiB, the most that a search takes");
        line.append(part);
        if (!ends)
            return {};
        const byte_view whole = line.view();
        line.clear();
        return take_whole_lines(whole);
    }

    text_finder finder;
    byte_buffer line; ///< The start of one that has not ended yet.
    byte_buffer found;
};

line_filter::line_filter(const std::vector<std::string>& texts)
    : state_(std::make_unique<state>(texts)) {}
line_filter::~line_filter() = default;

std::span<const std::byte> line_filter::take(std::span<const std::byte>& data) {
    const byte_view slice = as_view(data).first(std::min(data.size(), slice_size));
    if (slice.empty())
        return {};
    const bool starts_line = state_->line.empty();
    const std::size_t end = starts_line ? line_start(slice, slice.size()) : line_end(slice, 0);
    const byte_view part = end == 0 ? slice : slice.first(end);
    data = data.subspan(part.size());
    return std::as_bytes(starts_line && end != 0 ? state_->take_whole_lines(part)
                                                 : state_->add_to_line(part));
}

std::span<const std::byte> line_filter::finish() {
    static constexpr std::uint8_t feed = '\n';
    return std::as_bytes(state_->line.empty() ? byte_view{} : state_->add_to_line({&feed, 1}));
}

void line_filter::reset() {
    state_->line.clear();
}

} // namespace aifv::detail
