#pragma once

#include "support/raw_memory.hpp"

#include <condition_variable>
#include <list>

namespace aifv::detail {

/// Carries decoded data from threads to their caller, in chunks that are used again and again. A
/// thread that is too far ahead waits, but never the one that the caller is waiting for.
class chunk_queue {
public:
    struct chunk {
        byte_buffer memory;
        byte_view data;
        bool is_last = false;
    };
    /// Lists, since moving an item between them cannot fail.
    using chunks = std::list<chunk>;

    /// The chunks that one thread has decoded of one job, and that the caller has not taken yet.
    class channel {
        friend chunk_queue;
        chunks ready_;
        bool is_wanted_ = false;
        bool has_failed_ = false;
    };

    /// For a thread. Returns one chunk, or none after stop().
    chunks borrow(const channel& mine);
    void deliver(channel& mine, chunks& filled);
    void fail(channel& mine, chunks& unused);

    /// For the caller. The chunk lasts until the next call. Null if the thread has failed.
    const chunk* take(channel& oldest);
    /// Raises the number of chunks that may be in use at once.
    void allow(std::size_t budget);
    /// Makes the threads give up, until resume().
    void stop();
    /// Empties a channel whose thread has ended.
    void clear(channel& unused);
    /// Only once all threads have ended.
    void resume() { is_stopped_ = false; }

private:
    std::mutex mutex_;
    std::condition_variable has_room_;
    std::condition_variable has_chunk_;
    chunks spare_;
    chunks taken_;
    std::size_t made_ = 0;
    std::size_t budget_ = 0;
    bool is_stopped_ = false;
};

} // namespace aifv::detail
