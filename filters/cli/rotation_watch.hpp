#pragma once

#include "cli/console.hpp"
#include "logs/posix_file.hpp"

namespace aifv::cli {

/// Finds the file that comes after one that has lost the log's name. That is the next that
/// rotating_log has numbered, if the reader has fallen behind, and otherwise the one with the name.
class rotation_watch {
public:
    /// `name` is empty for a file that has none.
    rotation_watch(std::string name, console& messages);

    /// Not open while there is none. The caller must move on to the file that it gets.
    detail::posix_file successor_of(const detail::posix_file& current);

private:
    std::string name_;
    console& messages_;
    std::uint64_t number_ = 1; ///< That the current file has, or will get.
};

} // namespace aifv::cli
