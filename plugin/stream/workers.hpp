#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <future>
#include <system_error>
#include <thread>
#include <vector>

namespace aifv::detail {

/// Runs tasks in order on a limited number of threads, which start when first needed. Its end waits
/// for the tasks that are running and drops the others, so it must go before what they work on.
class workers {
public:
    explicit workers(unsigned threads) : limit_(threads) {}
    workers(const workers&) = delete;
    workers& operator=(const workers&) = delete;
    ~workers() { retire(); }

    /// Ends the threads, so that none is left for a forked child to miss, and drops the tasks that
    /// have not started. The next task starts the threads again.
    void retire() {
        if (threads_.empty())
            return;
        {
            const std::lock_guard lock(mutex_);
            stopping_ = true;
        }
        changed_.notify_all();
        for (; !threads_.empty(); threads_.pop_back())
            threads_.back().join();
        stopping_ = false;
        waiting_.clear();
    }

    /// Results are taken in order, so one task in reserve keeps a thread from idling while the
    /// oldest is slow.
    [[nodiscard]] std::size_t queue_limit() const { return limit_ + 1; }

    std::future<void> start(std::function<void()> work) {
        try {
            if (threads_.size() < limit_)
                threads_.emplace_back([this] { serve(); });
        } catch (const std::system_error&) { // the system has no more threads to give
            if (threads_.empty())
                return std::async(std::launch::deferred, std::move(work));
        }
        const std::lock_guard lock(mutex_);
        changed_.notify_one();
        return waiting_.emplace_back(std::move(work)).get_future();
    }

private:
    void serve() {
        for (;;) {
            std::unique_lock lock(mutex_);
            changed_.wait(lock, [this] { return stopping_ || !waiting_.empty(); });
            if (stopping_)
                return;
            std::packaged_task<void()> task = std::move(waiting_.front());
            waiting_.pop_front();
            lock.unlock();
            task();
        }
    }

    std::size_t limit_;
    std::mutex mutex_;
    std::condition_variable changed_;
    std::deque<std::packaged_task<void()>> waiting_;
    bool stopping_ = false;
    std::vector<std::thread> threads_;
};

} // namespace aifv::detail
