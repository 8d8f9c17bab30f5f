#pragma once

#include "cli/options.hpp"

namespace aifv::cli {

/// Control characters, backslashes and broken UTF-8 as escapes, so that no name can drive a
/// terminal or forge a line.
std::string escaped(std::string_view text);

/// A JSON string, with its quotes. Bytes that are not UTF-8 become U+FFFD.
std::string json_string(std::string_view text);

/// "90.0%" for data that shrank to a tenth.
std::string saving(std::uint64_t compressed, std::uint64_t original);

/// Messages and progress on standard error, and the exit status that they add up to.
class console {
public:
    explicit console(verbosity level) : level_(level) {}

    void fail(std::string_view name, std::string_view why);
    void warn(std::string_view name, std::string_view why);
    /// Does not change the exit status.
    void note(std::string_view name, std::string_view what);
    void report(std::string_view name, std::string_view what);

    /// Progress appears only on a terminal, and only once the work has taken a second.
    void start_progress(std::string_view name, std::uint64_t total);
    void show_progress(std::uint64_t done);
    void end_progress();

    [[nodiscard]] int exit_status() const { return status_; }

private:
    void erase_progress();

    verbosity level_;
    int status_ = 0;
    std::string subject_;
    std::uint64_t total_ = 0;
    std::optional<std::chrono::steady_clock::time_point> next_update_;
    bool progress_shown_ = false;
};

} // namespace aifv::cli
