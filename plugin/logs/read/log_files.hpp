#pragma once

// The files that a log has been rotated to, by our writer or by logrotate.

#include <aifv/log_reader.hpp>

#include "logs/posix_file.hpp"

#include <deque>
#include <vector>

namespace aifv::detail {

struct log_part {
    std::filesystem::path path;
    std::uint64_t number = 0;         ///< That our writer gave it, or zero.
    std::optional<log_input> input{}; ///< In place of a file.
    posix::file file{};               ///< Not open until it is needed, if the files are many.
};

/// Not open unless it is a regular file. Throws std::system_error for anything but its absence.
posix::file open_regular(const std::filesystem::path& path);

/// Oldest first, and none of them open. Those of logrotate come first: "app.log-20241231",
/// "app.log.2.aifv" and "app.log.1" for "app.log" or "app.log.aifv". Throws std::system_error.
std::vector<log_part> list_rotated(const std::filesystem::path& log);

/// The rotated files and then the live one, as they were at one moment. Being open, they stay
/// readable whatever is renamed or deleted from then on.
std::deque<log_part> open_with_rotated(const std::filesystem::path& log);

} // namespace aifv::detail
