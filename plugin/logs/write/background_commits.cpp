#include "logs/write/background_commits.hpp"

#include "support/portability_threads.hpp"

#include <utility>

namespace aifv::detail {
namespace {

constexpr std::size_t most_blocks = 4;
constexpr std::size_t pace_step = 16384; ///< In bytes.

} // namespace

bool background_commits::start(std::string& block) {
    gathered_.reserve(block_size_);
    blocks_.emplace_back().swap(block);
    has_ended_ = false;
    try {
        thread_ = start_thread([this] { work(); });
    } catch (const std::exception&) {
        block.swap(blocks_.back());
        blocks_.pop_back();
    }
    return is_on();
}

void background_commits::work() {
    std::unique_lock held(mutex_);
    for (bool goes_on = true; goes_on && !blocks_.empty();) {
        std::string block = std::move(blocks_.front());
        blocks_.pop_front();
        taken_.notify_one();
        held.unlock();
        goes_on = commit_(block);
        held.lock();
        spare_.swap(block);
    }
    has_ended_ = true;
    taken_.notify_one();
}

/// A program that logs faster than the thread can code has to wait. It does so in many short
/// pauses, which grow with the backlog, and for a whole block only once that is at its limit.
void background_commits::keep_pace(std::unique_lock<std::mutex>& held) {
    const std::size_t backlog = blocks_.size();
    const auto has_shrunk = [&] { return has_ended_ || blocks_.size() < backlog; };
    if (backlog >= most_blocks)
        taken_.wait(held, has_shrunk);
    else if (backlog != 0)
        taken_.wait_for(held, std::chrono::microseconds(10 << 2 * (backlog - 1)), has_shrunk);
}

bool background_commits::add(std::string_view record, std::string_view ending) {
    if (has_ended_)
        return false;
    const std::size_t size = gathered_.size() + record.size() + ending.size();
    if (size > block_size_ || size / pace_step != gathered_.size() / pace_step) {
        std::unique_lock held(mutex_);
        keep_pace(held);
        if (has_ended_)
            return false;
        if (size > block_size_) {
            blocks_.emplace_back().swap(gathered_);
            gathered_.swap(spare_);
        }
    }
    // With the room at hand, no half record can be left.
    gathered_.reserve(std::max(block_size_, gathered_.size() + record.size() + ending.size()));
    gathered_.append(record).append(ending);
    return true;
}

void background_commits::stop(std::string& rest) {
    if (is_on())
        thread_.join();
    for (; !blocks_.empty(); blocks_.pop_front())
        rest += blocks_.front();
    if (rest.empty())
        rest.swap(gathered_);
    else
        rest += gathered_;
    gathered_ = std::exchange(spare_, {});
    gathered_.clear();
}

} // namespace aifv::detail
