#pragma once

#include "entropy/raw_memory.hpp"

#include <condition_variable>
#include <list>

namespace aifv::detail {

/// Carries decoded data from threads to their caller, in chunks whose memory goes round. A thread
/// that is too far ahead waits, but never the one that the caller is waiting for.
class output_relay {
public:
    struct chunk {
        byte_buffer memory;
        byte_view data;
        std::uint64_t produced = 0; ///< By its part so far, with what a search has left out.
        bool is_last = false;
    };
    /// Lists, since moving an item between them cannot fail.
    using chunks = std::list<chunk>;

    /// What one thread has decoded of one part.
    class lane {
        friend output_relay;
        chunks ready_;
        bool is_wanted_ = false;
        bool has_failed_ = false;
    };

    /// For a thread. Returns one chunk, or none after stop().
    chunks borrow(const lane& mine);
    void deliver(lane& mine, chunks& filled);
    void fail(lane& mine, chunks& unused);

    /// For the caller. The chunk lasts until the next call. Null if the thread has failed.
    const chunk* take(lane& oldest);
    void allow(std::size_t budget);
    /// Makes the threads give up, until resume().
    void stop();
    /// These two need the lane's thread, or all threads, to have ended.
    void clear(lane& unused);
    void resume() { is_stopped_ = false; }

private:
    std::mutex mutex_;
    std::condition_variable has_room_;
    std::condition_variable has_news_;
    chunks spare_;
    chunks taken_;
    std::size_t made_ = 0;
    std::size_t budget_ = 0;
    bool is_stopped_ = false;
};

} // namespace aifv::detail
