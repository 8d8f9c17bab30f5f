#include "cli/input_waiter.hpp"

namespace aifv::cli {

using namespace std::chrono_literals;

input_waiter::input_waiter(const detail::posix_file& input, const hangup_watch* hangups)
    : descriptor_(input.descriptor()), hangups_(hangups) {
    if (!S_ISREG(input.status().st_mode))
        stop_.emplace();
}

input_waiter::event input_waiter::wait(std::optional<clock::time_point> deadline) {
    for (;;) {
        const clock::time_point now = clock::now();
        if (!last_call_ && stop_ && deferred_stop::is_requested())
            last_call_ = now + 1s;
        if (last_call_ && now >= *last_call_)
            return event::stop;
        if (deadline && now >= *deadline)
            return event::deadline;
        // The writer has often had the same signal, and is printing its last words.
        const auto until = last_call_ ? std::optional(now + 100ms) : deadline;
        std::array<pollfd, 3> watched{
            {{descriptor_, POLLIN, 0},
             {stop_ && !last_call_ ? stop_->descriptor() : -1, POLLIN, 0},
             {hangups_ != nullptr ? hangups_->descriptor() : -1, POLLIN, 0}}};
        const int ready = detail::system_call([&] {
            const auto left =
                std::chrono::ceil<std::chrono::milliseconds>(until.value_or(now) - clock::now());
            return ::poll(watched.data(), watched.size(),
                          until ? static_cast<int>(std::max(left, 0ms).count()) : -1);
        });
        if (hangups_ != nullptr && watched[2].revents != 0) {
            hangups_->acknowledge();
            return event::hangup;
        }
        if (watched[0].revents != 0)
            return event::input;
        if (ready == 0)
            return last_call_ ? event::stop : event::deadline;
    }
}

} // namespace aifv::cli
