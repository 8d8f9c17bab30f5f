#pragma once

// Threads that are guests in another's program: they leave its signals alone, and it may fork.

#include <functional>
#include <thread>

namespace aifv::detail {

/// The thread takes no signals but those of its own faults. Throws std::system_error.
std::thread start_thread(std::function<void()> work);

/// Makes fork_generation() count from now on. Starting a thread does so too.
void count_forks();
/// It is one more in a forked child than in its parent, whose other threads the child lacks.
unsigned fork_generation();

/// For what a thread may have had locked or half changed at a fork: puts a new one in its place,
/// and leaves the old one's memory be.
template <class Object>
void abandon(Object& object) {
    new (&object) Object();
}

} // namespace aifv::detail
