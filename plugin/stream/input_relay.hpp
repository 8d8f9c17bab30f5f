#pragma once

#include "stream/waiting_data.hpp"
#include "stream/workers.hpp"

#include <list>

namespace aifv::detail {

/// Carries blocks from a caller to the threads that code them, in batches whose memory goes round.
/// A thread starts on a segment with its first batch, and the caller waits if it is too far ahead.
class input_relay {
    struct batch {
        waiting_data data; ///< Blocks, end to end.
        std::vector<std::size_t> sizes;
    };

public:
    /// The blocks of one segment. They are coded in order, by one thread at a time.
    class lane {
    public:
        lane() = default;
        lane(const lane&) = delete;
        lane& operator=(const lane&) = delete;
        virtual ~lane() = default;

    private:
        friend input_relay;
        virtual void code(block_input block) = 0;
        /// After the last block of a closed lane.
        virtual void end() = 0;

        std::list<batch> waiting_;
        bool is_running_ = false;
        bool is_closed_ = false;
    };

    /// Takes settled parameters.
    explicit input_relay(const params& settings)
        : budget_(chunk_budget(settings.threads, settings.segment_size)),
          workers_(settings.threads) {}

    [[nodiscard]] std::size_t lane_limit() const { return workers_.queue_limit(); }

    /// If the block starts `donor`, it may take that one's memory and leave it an empty one. The
    /// bytes stay where they are until the next call.
    void add(lane& open, byte_view block, waiting_data* donor);
    /// No more blocks come for it, until it has been waited for.
    void close(lane& open);
    /// Until all of its blocks are coded. The open lane goes first. Throws what a thread has met.
    void wait_for(lane& any, bool is_open);

    void retire() { workers_.retire(); }
    /// After retire().
    void abandon(lane& any);

private:
    void send(lane& open, bool closes);
    void drain(lane& mine);

    std::mutex mutex_;
    std::condition_variable changed_;
    std::list<batch> filling_;
    std::list<batch> spare_;
    std::size_t made_ = 0;
    std::size_t budget_;
    std::exception_ptr failure_;
    workers workers_; ///< Last, so that it stops before the rest goes.
};

} // namespace aifv::detail
