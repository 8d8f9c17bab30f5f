#include <aifv/detail/fork_guard.hpp>

#include <new>

#include <pthread.h>

namespace aifv::detail {
namespace {

// Neither needs a constructor or destructor, so guards may be static objects themselves.
pthread_mutex_t list_mutex = PTHREAD_MUTEX_INITIALIZER;
fork_guard* latest = nullptr;

} // namespace

fork_guard::fork_guard(std::mutex& mutex, listener* told) : mutex_(mutex), listener_(told) {
    [[maybe_unused]] static const bool registered = [] {
        if (::pthread_atfork(
                prepare, [] { finish(false); }, [] { finish(true); }) != 0)
            throw std::bad_alloc();
        return true;
    }();
    ::pthread_mutex_lock(&list_mutex);
    earlier_ = latest;
    latest = this;
    ::pthread_mutex_unlock(&list_mutex);
}

fork_guard::~fork_guard() {
    ::pthread_mutex_lock(&list_mutex);
    fork_guard** link = &latest;
    while (*link != this)
        link = &(*link)->earlier_;
    *link = earlier_;
    ::pthread_mutex_unlock(&list_mutex);
}

void fork_guard::prepare() noexcept {
    ::pthread_mutex_lock(&list_mutex);
    for (fork_guard* guard = latest; guard != nullptr; guard = guard->earlier_) {
        guard->mutex_.lock();
        if (guard->listener_ != nullptr)
            guard->listener_->before_fork();
    }
}

void fork_guard::finish(bool in_child) noexcept {
    for (fork_guard* guard = latest; guard != nullptr; guard = guard->earlier_) {
        if (in_child && guard->listener_ != nullptr)
            guard->listener_->in_child();
        else if (guard->listener_ != nullptr)
            guard->listener_->in_parent();
        guard->mutex_.unlock();
    }
    ::pthread_mutex_unlock(&list_mutex);
}

} // namespace aifv::detail
