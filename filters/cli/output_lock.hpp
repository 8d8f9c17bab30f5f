#pragma once

#include "cli/console.hpp"
#include "logs/posix_file.hpp"

namespace aifv::cli {

/// Keeps two writers from mixing their streams in one regular file. It waits for the lock that
/// log_file takes too, and says so.
class output_lock {
public:
    output_lock(const detail::posix_file& output, console& messages);
    output_lock(const output_lock&) = delete;
    output_lock& operator=(const output_lock&) = delete;
    ~output_lock();

private:
    detail::posix_file file_;
};

} // namespace aifv::cli
