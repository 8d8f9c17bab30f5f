#pragma once

#include <condition_variable>
#include <functional>
#include <future>
#include <mutex>

namespace aifv::detail {

/// Runs tasks on threads of their own, a limited number at a time. Results are taken in order, so a
/// queue one longer than that number keeps a CPU from idling while the oldest task is slow.
class workers {
public:
    explicit workers(unsigned threads) : idle_(threads), queue_limit_(threads + 1) {}

    [[nodiscard]] std::size_t queue_limit() const { return queue_limit_; }

    /// The future must go before this object does.
    std::future<void> start(std::function<void()> work) {
        std::packaged_task<void()> task(std::move(work));
        return std::async(std::launch::async, [this, task = std::move(task)]() mutable {
            std::unique_lock lock(mutex_);
            turn_.wait(lock, [this] { return idle_ > 0; });
            --idle_;
            lock.unlock();
            task(); // keeps what it throws
            lock.lock();
            ++idle_;
            turn_.notify_one();
            task.get_future().get();
        });
    }

private:
    std::mutex mutex_;
    std::condition_variable turn_;
    unsigned idle_;
    std::size_t queue_limit_;
};

} // namespace aifv::detail
