#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <functional>
#include <string>
#include <thread>

namespace aifv::detail {

/// Coding a block takes milliseconds, which no logging call should wait for. So where records are
/// not flushed, a thread commits the full blocks, and this class gathers the next ones meanwhile.
/// The thread ends as soon as it has nothing to do. The calls are for one caller at a time.
class background_commits {
public:
    /// Runs on the thread, must not throw, and leaves the text empty. Returns whether to go on.
    using committer = std::function<bool(std::string& text)>;

    background_commits(std::size_t block_size, committer commit)
        : block_size_(block_size), commit_(std::move(commit)) {}

    /// Takes a full block. Returns false, and leaves it, if the system gives no thread.
    bool start(std::string& block);
    /// From start() until stop().
    [[nodiscard]] bool is_on() const { return thread_.joinable(); }

    /// Returns false, and leaves the record, if the thread has ended.
    bool add(std::string_view record, std::string_view ending);
    /// Waits for the thread, and appends to `rest` what it has not been given.
    void stop(std::string& rest);
    /// Gives back its memory, after stop().
    void shrink() { std::string().swap(gathered_); }

private:
    void work();
    void keep_pace(std::unique_lock<std::mutex>& held);

    std::size_t block_size_;
    committer commit_;
    std::string gathered_; ///< The caller's own.

    std::mutex mutex_;
    std::condition_variable taken_;
    std::deque<std::string> blocks_; ///< Full ones, which the thread has not begun.
    std::string spare_;
    std::atomic<bool> has_ended_ = false;
    std::thread thread_;
};

} // namespace aifv::detail
