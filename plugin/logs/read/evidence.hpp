#pragma once

// What the text of a rotated file says of its place in a log.

#include "logs/read/file_text.hpp"
#include "logs/read/history.hpp"

namespace aifv::detail {

/// The most text that is kept as a file's opening.
inline constexpr std::size_t opening_size = 8192;

/// Looks at the start of its text, unless that has been done.
const std::string& opening_of(rotated_file& file, previewer& preview);

/// Whether one of the two texts starts with the other.
inline bool start_alike(std::string_view left, std::string_view right) {
    return left.starts_with(right) || right.starts_with(left);
}

/// The times of a file's records, in UTC. Nothing where they are in doubt, or come from a clock
/// that has not been set.
std::optional<instant> first_time_of(rotated_file& file, previewer& preview);
/// Also nothing for a file that would have to be decoded in full.
std::optional<instant> last_time_of(rotated_file& file, previewer& preview);

/// Whether all the text that can be read of `part` is what `whole` starts with.
bool is_contained_in(source_file& part, source_file& whole, const previewer& preview);

} // namespace aifv::detail
