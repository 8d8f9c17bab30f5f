#pragma once

#include "support/large_pages.hpp"
#include "support/portability_threads.hpp"

#include <condition_variable>
#include <deque>
#include <functional>
#include <system_error>
#include <vector>

namespace aifv::detail {

/// Threads pass data to and from the caller in chunks of about this size.
inline constexpr std::size_t chunk_size = std::size_t{1} << 20;
/// Less data than this is not worth waking another thread for.
inline constexpr std::size_t least_chunk = std::size_t{256} << 10;

/// How many chunks may be queued. The caller goes through the segments in order, so the data of a
/// thread that works on a later one has to wait. On average each thread is in the middle of its
/// segment, so three quarters of one for each is enough.
inline std::size_t chunk_budget(std::size_t threads, std::uint64_t segment_size) {
    return threads * static_cast<std::size_t>(segment_size * 3 / 4 / chunk_size + 1) + 2;
}

/// Runs tasks in order on a limited number of threads, which start when first needed. Its end waits
/// for the tasks that are running and drops the others, so it must go before what they work on.
class thread_pool {
public:
    explicit thread_pool(unsigned threads) : limit_(threads) {}
    thread_pool(const thread_pool&) = delete;
    thread_pool& operator=(const thread_pool&) = delete;
    ~thread_pool() { retire(); }

    /// Whether this is a forked child that lacks the threads. Their tasks will never end, and what
    /// they work on may be locked or half changed.
    [[nodiscard]] bool has_lost_threads() const {
        return !threads_.empty() && generation_ != fork_generation();
    }

    /// Ends the threads, or forgets them if they are lost, and drops the tasks that have not
    /// started. The next task starts the threads again.
    void retire() {
        if (has_lost_threads()) {
            abandon(threads_);
            abandon(mutex_);
            abandon(changed_);
            abandon(waiting_);
        }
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

    [[nodiscard]] std::size_t size() const { return limit_; }
    /// Results are taken in order, so tasks in reserve keep a thread from idling while the oldest
    /// is slow.
    [[nodiscard]] std::size_t queue_limit() const { return limit_ + 2; }

    /// `work` must not throw. Returns false, and drops it, if the system gives no thread at all.
    bool start(std::function<void()> work) {
        try {
            generation_ = fork_generation();
            threads_.reserve(limit_);
            if (threads_.size() < limit_)
                threads_.push_back(start_thread([this, supply = slab_supply::current()] {
                    const slab_supply::scope as_the_callers(supply);
                    serve();
                }));
        } catch (const std::system_error&) {
            if (threads_.empty())
                return false;
        }
        const std::lock_guard lock(mutex_);
        waiting_.push_back(std::move(work));
        changed_.notify_one();
        return true;
    }

private:
    void serve() {
        for (;;) {
            std::unique_lock lock(mutex_);
            changed_.wait(lock, [this] { return stopping_ || !waiting_.empty(); });
            if (stopping_)
                return;
            const std::function<void()> task = std::move(waiting_.front());
            waiting_.pop_front();
            lock.unlock();
            task();
        }
    }

    std::size_t limit_;
    std::mutex mutex_;
    std::condition_variable changed_;
    std::deque<std::function<void()>> waiting_;
    bool stopping_ = false;
    unsigned generation_ = 0; ///< Of the process that has the threads.
    std::vector<std::thread> threads_;
};

} // namespace aifv::detail
