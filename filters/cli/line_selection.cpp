#include "cli/line_selection.hpp"

namespace aifv::cli {

line_selection::line_selection(output_device& out, std::optional<std::uint64_t> tail,
                               const std::vector<std::string>& match)
    : out_(out), tail_(tail) {
    if (!match.empty())
        filter_.emplace(match);
}

void line_selection::write(const char* data, std::streamsize size) {
    const std::string_view text(data, static_cast<std::size_t>(size));
    if (!tail_)
        return pass_on(text);
    last_lines_ += text;
    if (last_lines_.size() / 2 > size_after_drop_)
        drop_early_lines();
}

void line_selection::drop_early_lines() {
    std::size_t start = last_lines_.size();
    for (std::uint64_t kept = 0; kept < tail_ && start != 0; ++kept)
        start = start == 1 ? 0 : last_lines_.rfind('\n', start - 2) + 1;
    size_after_drop_ = last_lines_.erase(0, start).size();
}

void line_selection::pass_on(std::string_view text) {
    std::span<const std::byte> rest = std::as_bytes(std::span(text));
    while (!rest.empty())
        out_.write(filter_ ? filter_->take(rest) : std::exchange(rest, {}));
}

void line_selection::finish() {
    drop_early_lines();
    pass_on(std::exchange(last_lines_, {}));
    if (filter_)
        out_.write(filter_->finish());
}

} // namespace aifv::cli
