#include "stream/seek/marker_search.hpp"

namespace aifv::detail {
namespace {

std::vector<found_marker> markers_in(const random_access_input& input, std::uint64_t from,
                                     std::uint64_t to) {
    byte_buffer buffer;
    const byte_view bytes = read_at(input, from, to - from + max_marker_size, buffer);
    std::vector<found_marker> markers;
    for (std::size_t at = find_magic(bytes); at < to - from;
         at += 1 + find_magic(bytes.subspan(at + 1))) {
        const unit found = parse_unit(bytes.subspan(at));
        if (found.is == unit::type::unsupported)
            throw later_version(from + at, bytes.subspan(at));
        if (found.is != unit::type::marker)
            continue;
        found_marker& added =
            markers.emplace_back(found_marker{from + at, found.size, found.marker});
        if (found.marker.role == marker_role::end)
            added.stream_end = added.at + added.size;
        // A message's marker and its block's header are no longer than other markers.
        else if (const unit block = parse_unit(bytes.subspan(at + found.size));
                 found.marker.message_size && block.block.payload_size != 0)
            added.stream_end = added.at + added.size + block.size;
    }
    return markers;
}

} // namespace

byte_view read_at(const random_access_input& input, std::uint64_t offset, std::uint64_t size,
                  byte_buffer& buffer) {
    buffer.clear();
    const auto count = static_cast<std::size_t>(std::min(size, input.size - offset));
    if (count != 0)
        input.read(offset, std::as_writable_bytes(std::span(buffer.extend(count), count)));
    return buffer.view();
}

// Windows start small, since the marker sought is often next door.
std::optional<found_marker> first_marker(const random_access_input& input, std::uint64_t from,
                                         std::uint64_t to) {
    to = std::min(to, input.size);
    for (std::uint64_t window = 64; from < to;
         from += window, window = std::min<std::uint64_t>(4 * window, read_size))
        if (const auto markers = markers_in(input, from, std::min(from + window, to));
            !markers.empty())
            return markers.front();
    return std::nullopt;
}

std::optional<found_marker> last_marker(const random_access_input& input, std::uint64_t from,
                                        std::uint64_t to) {
    for (std::uint64_t window = 64; from < to;
         window = std::min<std::uint64_t>(4 * window, read_size)) {
        const std::uint64_t start = to - std::min(window, to - from);
        if (const auto markers = markers_in(input, start, to); !markers.empty())
            return markers.back();
        to = start;
    }
    return std::nullopt;
}

} // namespace aifv::detail
