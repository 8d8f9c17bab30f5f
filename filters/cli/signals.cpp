#include "cli/signals.hpp"

#include "posix_file.hpp"

#include <array>
#include <atomic>
#include <csignal>

namespace aifv::cli {
namespace {

std::atomic<const char*> partial_output{nullptr};
std::atomic<int> wake_descriptor{-1};
std::atomic<int> deferred_signal{0};

void on_signal(int number) {
    const int saved_errno = errno;
    const bool can_wait = number == SIGINT || number == SIGTERM || number == SIGHUP;
    if (can_wait && wake_descriptor >= 0 && deferred_signal.exchange(number) == 0 &&
        ::write(wake_descriptor, "", 1) == 1) {
        errno = saved_errno;
        return;
    }
    if (const char* const path = partial_output)
        ::unlink(path);
    std::signal(number, SIG_DFL);
    std::raise(number);
}

} // namespace

void handle_signals() {
    std::signal(SIGXFSZ, SIG_IGN); // the write fails instead, and says why
    for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE, SIGXCPU}) {
        struct sigaction action {};
        ::sigaction(number, nullptr, &action);
        if (action.sa_handler == SIG_IGN) // as under nohup
            continue;
        action.sa_handler = on_signal;
        action.sa_flags = SA_RESTART;
        ::sigaction(number, &action, nullptr);
    }
}

void remove_on_signal(const char* path) {
    partial_output = path;
}

deferred_stop::deferred_stop() {
    std::array<int, 2> ends{};
    detail::system_call([&] { return ::pipe2(ends.data(), O_CLOEXEC); });
    descriptor_ = ends[0];
    wake_descriptor = ends[1];
}

deferred_stop::~deferred_stop() {
    ::close(wake_descriptor.exchange(-1));
    ::close(descriptor_);
    if (deferred_signal != 0)
        std::raise(deferred_signal);
}

} // namespace aifv::cli
