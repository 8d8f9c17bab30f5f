#pragma once

#include "cli/grep/grep_call.hpp"

#include <thread>

namespace aifv::cli {

/// One run of grep, which reads a pipe. It is started when it is first needed.
class grep_process {
public:
    /// The call must outlive it. `follows_match` says whether an earlier file has had one.
    grep_process(const grep_call& call, std::string name, bool follows_match)
        : call_(call), name_(std::move(name)), separates_(follows_match && call.group_separator) {}
    grep_process(const grep_process&) = delete;
    grep_process& operator=(const grep_process&) = delete;
    ~grep_process() { finish(); }

    /// Throws std::runtime_error if grep cannot be run.
    void start();
    /// Returns false once grep has seen enough.
    bool feed(std::string_view text);
    /// Its status as a shell tells it, or that for no match if it was never started.
    int finish();

private:
    void relay(const posix::file& from, const std::string& separator);

    const grep_call& call_;
    std::string name_;
    bool separates_;
    posix::file input_;
    /// Passes grep's output on if so, with the separator before it once there is any.
    std::thread relay_;
    std::error_code relay_failure_;
    pid_t process_ = 0;
};

} // namespace aifv::cli
