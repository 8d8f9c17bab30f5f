#pragma once

// Where a tail, a range or a share lies in the files of a log, taken as one text.

#include <aifv/log_reader.hpp>

#include <aifv/detail/slice.hpp>

#include "logs/read/log_files.hpp"

namespace aifv::detail {

/// One for each file, all of which can seek. Nothing for a file of which nothing is wanted. Throws
/// aifv::error or std::system_error.
std::vector<std::optional<slice>> locate_parts(std::deque<log_part>& files, const log_query& query);

/// Opens it if it is not open yet. Returns false if it has gone.
bool ensure_open(log_part& part);

} // namespace aifv::detail
