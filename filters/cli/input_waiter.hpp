#pragma once

#include "cli/signals.hpp"
#include "logs/posix_file.hpp"

#include <chrono>
#include <optional>

namespace aifv::cli {

/// Waits for input, a deadline, a hangup or a request to stop. On a pipe such a request is deferred
/// for as long as this lives.
class input_waiter {
public:
    using clock = std::chrono::steady_clock;
    enum class event : std::uint8_t { input, deadline, hangup, stop };

    explicit input_waiter(const detail::posix_file& input, const hangup_watch* hangups = nullptr);

    event wait(std::optional<clock::time_point> deadline);

private:
    int descriptor_;
    const hangup_watch* hangups_;
    std::optional<deferred_stop> stop_;
    std::optional<clock::time_point> last_call_;
};

} // namespace aifv::cli
