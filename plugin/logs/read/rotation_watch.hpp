#pragma once

#include "logs/read/log_files.hpp"
#include "logs/read/notifier.hpp"

namespace aifv::detail {

/// How far a log had got when it was opened. What is rotated later is new to its follower, however
/// late that starts to read.
struct rotation_baseline {
    timespec time{};
    std::uint64_t last_number = 0; ///< Of the rotated files, or zero.
};

rotation_baseline baseline_of(const std::filesystem::path& name);

/// Finds the file that comes after one that has lost the log's name. That is the next rotated one,
/// if the reader has fallen behind, and otherwise the one with the name.
class rotation_watch {
public:
    /// `name` is empty for a file that has none. `current` is not open if the log does not exist
    /// yet.
    rotation_watch(std::filesystem::path name, const posix::file& current,
                   const rotation_baseline& baseline, notifier notify);

    /// Not open while there is none. The caller must move on to the file that it gets.
    posix::file successor_of(const posix::file& current);

private:
    posix::file take(posix::file next, std::uint64_t number, const posix::file& current);

    std::filesystem::path name_;
    notifier notify_;
    /// The least number that the next file can have, and whether it must have just that.
    std::uint64_t next_number_ = 1;
    bool knows_number_ = false;
    timespec start_;
};

} // namespace aifv::detail
