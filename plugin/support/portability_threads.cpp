#include "support/portability_threads.hpp"

#include <atomic>

#ifndef _WIN32
#include <csignal>

#include <pthread.h>
#endif

namespace aifv::detail {
namespace {

std::atomic<unsigned> generation{0};

#ifndef _WIN32
/// A thread inherits its creator's mask.
class signals_blocked {
public:
    signals_blocked() {
        sigset_t blocked;
        sigfillset(&blocked);
        // A fault whose signal is blocked would kill the process past the host's handler.
        for (const int fault : {SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP})
            sigdelset(&blocked, fault);
        ::pthread_sigmask(SIG_BLOCK, &blocked, &before_);
    }
    signals_blocked(const signals_blocked&) = delete;
    signals_blocked& operator=(const signals_blocked&) = delete;
    ~signals_blocked() { ::pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

private:
    sigset_t before_{};
};
#endif

} // namespace

std::thread start_thread(std::function<void()> work) {
    count_forks();
#ifndef _WIN32
    const signals_blocked meanwhile;
#endif
    return std::thread(std::move(work));
}

void count_forks() {
#ifndef _WIN32
    [[maybe_unused]] static const int failure =
        ::pthread_atfork(nullptr, nullptr, [] { ++generation; });
#endif
}

unsigned fork_generation() {
    return generation;
}

} // namespace aifv::detail
