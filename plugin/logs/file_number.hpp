#pragma once

// A log's file starts with an empty stream, so that it is valid before its first record. In a log
// that rotates, that stream's marker holds the number that the file will get. So all writers agree
// on it whatever has been moved away, and a rotated file can be told from one that only has such a
// name. It also names the log's dictionary, so that a writer with another is refused from the
// start.

#include "logs/posix_file.hpp"
#include "stream/format/framing.hpp"
#include "stream/loaded_dictionary.hpp"

namespace aifv::detail {

/// With the largest number, and a dictionary. Any record makes a file larger than this.
inline constexpr std::uint64_t most_empty_log = 39;

/// `number` is zero for a log that does not rotate.
inline byte_buffer empty_log(std::uint64_t number, const dictionary& used = {}) {
    marker first = first_marker_for(used);
    first.file_number = number;
    byte_buffer bytes;
    write_marker(bytes, first);
    write_marker(bytes,
                 {.role = marker_role::end, .position = bytes.size(), .version = first.version});
    return bytes;
}

struct file_start {
    std::uint64_t number = 0;
    bool is_log_of_release_2 = false; ///< It starts with an empty stream of version 2.
    bool has_records = false;         ///< Or anything else, after its empty stream.
};

inline file_start read_file_start(const posix::file& file) {
    std::array<std::uint8_t, 2 * max_marker_size> buffer{};
    const byte_view head =
        std::span(buffer).first(file.read_at(0, std::as_writable_bytes(std::span(buffer))));
    const unit first = parse_unit(head);
    if (first.is != unit::type::marker)
        return {.has_records = !head.empty()};
    const unit second = parse_unit(head.subspan(first.size));
    const bool starts_empty = second.is == unit::type::marker;
    return {first.marker.file_number, starts_empty && first.marker.version == format_version::two,
            !starts_empty || first.size + second.size < head.size()};
}

/// Whether a file whose name has this number got it from our writer. A date looks like such a
/// number, as in "app.log.260101.aifv". So from 10000 on it has to say so itself, in what
/// read_start() returns.
template <class ReadStart>
bool is_own_number(std::uint64_t number, ReadStart read_start) {
    constexpr std::uint64_t least_like_a_date = 10'000;
    constexpr std::uint64_t most_of_release_2 = 999'999;
    if (number < least_like_a_date)
        return true;
    const file_start start = read_start();
    return start.number == number || (start.is_log_of_release_2 && number <= most_of_release_2);
}

} // namespace aifv::detail
