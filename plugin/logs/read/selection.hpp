#pragma once

// Where a tail, a range or a share lies in the files of a log, taken as one text.

#include "logs/read/file_text.hpp"

#include <deque>

namespace aifv::detail {

/// The last lines of a file that can be read only from its start, kept from reading it once.
struct held_lines {
    byte_buffer text;
    std::uint64_t offset = 0;   ///< Of that in the file's text.
    std::uint64_t position = 0; ///< Where the reading ended in the file.
    std::exception_ptr failure; ///< That ended it.
    bool lacks_inner_end = false;

    static held_lines of(file_text& whole, std::uint64_t count);
};

/// What is to be read of one file.
struct file_part {
    source_file source;
    std::optional<slice> where = slice{}; ///< Nothing for a file that cannot seek.
    bool is_wanted = true;
    std::optional<held_lines> held{};
    std::uint64_t missing_before = 0; ///< Files of our writer's.
};

/// Narrows the parts, which are whole files that can seek, to what the query wants. It calls
/// on_file() before it looks into one. Throws aifv::error or std::system_error.
void select_parts(std::deque<file_part>& parts, const log_query& query, previewer& preview,
                  const std::function<void(const source_file&)>& on_file);

/// The slice of an open file that holds this range of its text.
slice slice_of(source_file& source, byte_range range, const log_query& query);

/// Whether reading goes on with the next file after this failure.
bool is_recoverable(const std::system_error& failure, const log_query& query);

} // namespace aifv::detail
