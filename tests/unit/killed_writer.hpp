#pragma once

#include "unit/fixtures.hpp"

#include <atomic>
#include <csignal>
#include <thread>

#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

namespace aifv::test {

/// For each of a child's threads, how many records it has been told are safe.
using acknowledgements = std::array<std::atomic<std::size_t>, 4>;

/// Runs `write` in a child, waits until its first thread has `enough` records acknowledged, and
/// after `delay` kills it with SIGKILL. Returns the acknowledgements.
inline std::vector<std::size_t>
run_until_killed(const std::function<void(acknowledgements&)>& write, std::size_t enough,
                 std::chrono::microseconds delay) {
    void* const shared = ::mmap(nullptr, sizeof(acknowledgements), PROT_READ | PROT_WRITE,
                                MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    BOOST_REQUIRE(shared != MAP_FAILED);
    auto& safe = *new (shared) acknowledgements{};
    const pid_t child = ::fork();
    BOOST_REQUIRE(child >= 0);
    if (child == 0) {
        [&]() noexcept { write(safe); }();
        ::_exit(1);
    }
    int status = 0;
    while (safe[0] < enough && ::waitpid(child, &status, WNOHANG) == 0)
        std::this_thread::sleep_for(std::chrono::microseconds(100));
    BOOST_REQUIRE(safe[0] >= enough);
    std::this_thread::sleep_for(delay);
    ::kill(child, SIGKILL);
    ::waitpid(child, &status, 0);
    BOOST_REQUIRE(WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL);
    std::vector<std::size_t> counts(safe.begin(), safe.end());
    ::munmap(shared, sizeof(acknowledgements));
    return counts;
}

} // namespace aifv::test
