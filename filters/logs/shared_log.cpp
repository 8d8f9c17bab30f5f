#include "logs/shared_log.hpp"

#include <algorithm>
#include <cerrno>
#include <system_error>

#include <sys/mman.h>

namespace aifv::detail {
namespace {

using text_size = std::uint32_t;

void check(int result) {
    if (result != 0)
        throw std::system_error(result, std::generic_category());
}

timespec time_in(std::chrono::nanoseconds delay) {
    const std::chrono::nanoseconds then =
        std::chrono::system_clock::now().time_since_epoch() + delay;
    timespec time{};
    time.tv_sec = static_cast<time_t>(then.count() / std::nano::den);
    time.tv_nsec = static_cast<long>(then.count() % std::nano::den);
    return time;
}

} // namespace

void journal::copy_in(const char* from, std::size_t size) {
    const auto at = static_cast<std::size_t>(end_ % ring_.size());
    const std::size_t head = std::min(size, ring_.size() - at);
    std::copy_n(from, head, &ring_[at]);
    std::copy(from + head, from + size, ring_.data());
    end_ += size;
}

std::uint64_t journal::copy_out(std::uint64_t position, char* to, std::size_t size) const {
    const auto at = static_cast<std::size_t>(position % ring_.size());
    const std::size_t head = std::min(size, ring_.size() - at);
    std::copy_n(ring_.data(), size - head, std::copy_n(&ring_[at], head, to));
    return position + size;
}

void journal::add(std::string_view text) {
    if (!keeps_ || text.size() > ring_.size() / 2) {
        first_kept_ = ++end_;
        return;
    }
    const auto size = static_cast<text_size>(text.size());
    copy_in(reinterpret_cast<const char*>(&size), sizeof size);
    copy_in(text.data(), text.size());
}

std::uint64_t journal::read(std::uint64_t position, std::string& text) const {
    text_size size = 0;
    position = copy_out(position, reinterpret_cast<char*>(&size), sizeof size);
    text.resize(size);
    return copy_out(position, text.data(), size);
}

shared_log::pointer shared_log::make() {
    void* const memory = ::mmap(nullptr, sizeof(shared_log), PROT_READ | PROT_WRITE,
                                MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED)
        throw std::bad_alloc();
    pointer state(new (memory) shared_log);
    pthread_mutexattr_t kind;
    check(::pthread_mutexattr_init(&kind));
    ::pthread_mutexattr_setpshared(&kind, PTHREAD_PROCESS_SHARED);
    ::pthread_mutexattr_setrobust(&kind, PTHREAD_MUTEX_ROBUST);
    int result = ::pthread_mutex_init(&state->mutex_, &kind);
    if (result == ENOTSUP) { // emulators lack robust mutexes
        ::pthread_mutexattr_setrobust(&kind, PTHREAD_MUTEX_STALLED);
        result = ::pthread_mutex_init(&state->mutex_, &kind);
    }
    ::pthread_mutexattr_destroy(&kind);
    check(result);
    return state;
}

// The mutex is not destroyed: other processes may still have it.
void shared_log::unmapper::operator()(shared_log* state) const {
    ::munmap(state, sizeof *state);
}

void shared_log::lock() {
    // A waiter that is killed just as it is woken can take the only wake-up with it. So none sleeps
    // for long.
    int result = ::pthread_mutex_trylock(&mutex_);
    while (result == EBUSY || result == ETIMEDOUT) {
        const timespec limit = time_in(std::chrono::milliseconds(100));
        result = ::pthread_mutex_timedlock(&mutex_, &limit);
    }
    if (result == EOWNERDEAD) {
        end = ending::unknown;
        ++loose_ends;
        note_death();
        result = ::pthread_mutex_consistent(&mutex_);
    }
    check(result);
}

void shared_log::unlock() {
    ::pthread_mutex_unlock(&mutex_);
}

} // namespace aifv::detail
