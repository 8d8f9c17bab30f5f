#pragma once

// What the processes that have one log open know together. It lies in memory that fork() shares.

#include <array>
#include <chrono>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include <pthread.h>
#include <sys/stat.h>

namespace aifv::detail {

/// The texts lately flushed. An encoder's state depends on nothing else, so a process that feeds
/// the others' texts to its own encoder can go on with their stream. Starting a stream at each
/// change of writer would compress nothing.
class journal {
public:
    /// Until a fork, there is no one to keep texts for.
    void start_keeping() { keeps_ = true; }

    [[nodiscard]] std::uint64_t end() const { return end_; }
    [[nodiscard]] bool reaches_back_to(std::uint64_t position) const {
        return position >= first_kept_ && end_ - position <= ring_.size();
    }

    void add(std::string_view text);
    /// Fetches the text at `position`, and returns the position of the next.
    std::uint64_t read(std::uint64_t position, std::string& text) const;

private:
    void copy_in(const char* from, std::size_t size);
    std::uint64_t copy_out(std::uint64_t position, char* to, std::size_t size) const;

    bool keeps_ = false;
    std::uint64_t first_kept_ = 0;
    std::uint64_t end_ = 0;
    std::array<char, std::size_t{1} << 20> ring_; ///< Takes no memory until it is written.
};

class shared_log {
public:
    enum class ending : std::uint8_t {
        ended,
        open,    ///< Whoever is up to date with the journal can write the next block.
        unknown, ///< The file must be mended first.
    };

    struct unmapper {
        void operator()(shared_log* state) const;
    };
    using pointer = std::unique_ptr<shared_log, unmapper>;
    static pointer make();

    /// Across processes. If the last holder died with it, the file's end becomes unknown.
    void lock();
    void unlock();

    /// A dead process's file locks last a moment longer: until it has closed its files, and until
    /// any child that has not run yet has closed its copies.
    void note_death() { dead_locks_end_ = clock::now() + std::chrono::seconds(1); }
    [[nodiscard]] bool may_have_dead_locks() const { return clock::now() < dead_locks_end_; }

    struct stat file {}; ///< Which file is live.
    std::uint64_t size = 0;
    ending end = ending::unknown;
    pid_t lock_holder = 0;
    bool has_records = false;
    bool ends_in_mid_record = false;
    bool is_rotating = false; ///< Stays set if the process dies in the act.
    /// Counts the times that a file other than the live one may have been left without an end.
    std::uint64_t loose_ends = 0;
    std::uint64_t stream = 0;       ///< Counts the streams begun.
    std::uint64_t stream_start = 0; ///< In the journal.
    detail::journal journal;

private:
    using clock = std::chrono::steady_clock;

    pthread_mutex_t mutex_{};
    clock::time_point dead_locks_end_;
};

} // namespace aifv::detail
