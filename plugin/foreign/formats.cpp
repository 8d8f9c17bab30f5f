#include "foreign/formats.hpp"

#include "stream/format/framing.hpp"

namespace aifv::detail {
namespace {

/// What the start would parse as if it had the magic.
unit::type as_marker(byte_view start) {
    std::array<std::uint8_t, max_marker_size> mended{};
    const std::size_t size = std::min(start.size(), mended.size());
    std::ranges::copy(start.first(size), mended.begin());
    std::ranges::copy(magic, mended.begin());
    return parse_unit(std::span(mended).first(size)).is;
}

} // namespace

data_format format_of(byte_view start) {
    return !start.empty() && (could_be_marker(start) || as_marker(start) == unit::type::marker)
               ? data_format::ours
               : format_by_signature(start);
}

bool could_be_other_format(byte_view start) {
    if (start.size() >= magic.size() && could_be_marker(start))
        return false;
    std::size_t differences = 0;
    for (std::size_t at = 0; at < std::min(start.size(), magic.size()); ++at)
        differences += start[at] != magic[at] ? 1 : 0;
    // An empty line must not wait for the next one.
    const bool is_whole_line =
        !start.empty() && start.back() == '\n' && differences == start.size();
    return is_start_of_signature(start) ||
           (differences <= 1 && !is_whole_line && as_marker(start) == unit::type::incomplete);
}

} // namespace aifv::detail
