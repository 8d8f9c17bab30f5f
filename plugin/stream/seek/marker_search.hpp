#pragma once

#include <aifv/archive.hpp>

#include "stream/format/framing.hpp"

namespace aifv::detail {

/// How much of a random-access input is handled at a time.
inline constexpr std::size_t read_size = std::size_t{64} << 10;

struct found_marker {
    std::uint64_t at = 0;
    std::size_t size = 0;
    marker fields;
    /// Where its stream ends, if it is an end marker or opens a message.
    std::optional<std::uint64_t> stream_end{};
};

/// Whether an input of this size, whose last marker this is, ends with a whole stream.
inline bool ends_input(const found_marker& last, std::uint64_t size) {
    return last.stream_end == size;
}

/// Up to `size` bytes from `offset`, in `buffer`.
byte_view read_at(const random_access_input& input, std::uint64_t offset, std::uint64_t size,
                  byte_buffer& buffer);

/// The first and the last good marker that starts from `from` on and before `to`. Both throw
/// aifv::error if they meet a marker of a later version.
std::optional<found_marker> first_marker(const random_access_input& input, std::uint64_t from,
                                         std::uint64_t to);
std::optional<found_marker> last_marker(const random_access_input& input, std::uint64_t from,
                                        std::uint64_t to);

} // namespace aifv::detail
