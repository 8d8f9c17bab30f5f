#pragma once

#include "stream/encode/input_buffer.hpp"
#include "support/thread_pool.hpp"

#include <list>

namespace aifv::detail {

/// Carries blocks from a caller to the threads that code them, in batches that are used again and
/// again. A thread starts on a segment with its first batch, and the caller waits if it is too far
/// ahead.
class block_queue {
    struct batch {
        input_buffer data; ///< Blocks, end to end.
        std::vector<std::size_t> sizes;
    };

public:
    /// The blocks of one segment. They are coded in order, by one thread at a time.
    class job {
    public:
        job() = default;
        job(const job&) = delete;
        job& operator=(const job&) = delete;
        virtual ~job() = default;

    private:
        friend block_queue;
        virtual void code(block_input block) = 0;
        /// Called after the last block of a closed job, on its thread.
        virtual void end() = 0;

        std::list<batch> waiting_;
        bool is_running_ = false;
        bool is_closed_ = false;
    };

    /// Takes settled parameters.
    explicit block_queue(const params& settings)
        : budget_(chunk_budget(settings.threads, settings.segment_size)),
          threads_(settings.threads) {}

    [[nodiscard]] std::size_t job_limit() const { return threads_.queue_limit(); }

    /// Queues a copy of the block. To spare that copy, pass the buffer that the block starts as
    /// `donor`: the queue may then swap it for an empty one. The bytes stay in place until the next
    /// call.
    void add(job& open, byte_view block, input_buffer* donor);
    /// Says that the job has all of its blocks.
    void close(job& open);
    /// Waits until all of the job's blocks so far are coded. What no thread has begun of the open
    /// job is coded by the caller. Throws what a thread has thrown.
    void wait_for(job& any, bool is_open);

    [[nodiscard]] bool has_lost_threads() const { return threads_.has_lost_threads(); }
    void retire() { threads_.retire(); }
    /// Drops the blocks that still wait. Only after retire().
    void abandon(job& any);

private:
    void send(job& open, bool closes);
    void drain(job& mine);

    std::mutex mutex_;
    std::condition_variable changed_;
    std::list<batch> filling_;
    std::list<batch> spare_;
    std::size_t made_ = 0;
    std::size_t budget_;
    std::exception_ptr failure_;
    thread_pool threads_; ///< Last, so that it stops before the rest goes.
};

} // namespace aifv::detail
