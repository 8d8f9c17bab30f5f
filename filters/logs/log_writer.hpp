#pragma once

// What log_file and rotating_log share. Text waits here, uncompressed, until it is committed: coded
// as one flush and appended under a lock that spans processes. So between commits the encoder
// holds nothing back and runs no threads, which is what makes fork() harmless, and a commit that
// fails can be cut off the file again.

#include <aifv/detail/fork_guard.hpp>
#include <aifv/rotating_log.hpp>

#include "logs/live_file.hpp"
#include "logs/shared_log.hpp"

#include <chrono>

namespace aifv::detail {

/// Its calls are for any thread. They throw aifv::error or std::bad_alloc, and are never cut short
/// by cancellation.
class log_writer final : fork_guard::listener {
public:
    enum class style : std::uint8_t {
        stream,  ///< Stays with a file that is moved, and drops what waits when a commit fails.
        records, ///< Stays with the name, and drops only the record that failed.
    };
    enum class record_end : std::uint8_t { here, later };

    log_writer(const std::filesystem::path& path, rotation_params settings, style manner);
    log_writer(const log_writer&) = delete;
    log_writer& operator=(const log_writer&) = delete;
    ~log_writer();

    void write_text(std::string_view text);
    void write_record(std::string_view record, std::string_view ending, record_end end);
    void flush(bool forced);
    /// The next commit opens the file again.
    void close();
    void reopen();

    [[nodiscard]] std::uint64_t size();

    /// What has gone wrong beside a commit that succeeded, or null. It is told once.
    std::exception_ptr take_trouble();

private:
    using clock = std::chrono::steady_clock;

    template <class Work>
    void guarded(Work work);
    void before_fork() override;
    void in_child() override;

    // Streams.
    void commit(std::size_t size);
    void probe_for_room(std::size_t wanted);
    bool catch_up();
    void code(std::string_view text, then next);
    void append_coded(std::string_view text, then next);
    void end_stream();
    void write_apart(std::string_view text);

    // The lock, in locking.cpp.
    bool await_lock(live_file& file);
    bool take_lock();
    bool hold_lock();
    void claim(const struct stat& now);

    // Files, in housekeeping.cpp.
    void open();
    [[nodiscard]] bool has_live_file() const;
    bool rejoin();
    void leave_for(live_file next);
    [[nodiscard]] bool has_loose_end() const;
    void tie_loose_end();
    void mend();
    struct stat keep_house();
    void switch_to(live_file next);
    void rotate();
    [[nodiscard]] error failure(const std::string& cause) const;
    void note_trouble(const std::string& what);

    std::filesystem::path path_;
    rotation_params settings_;
    style style_;
    std::size_t capacity_;
    std::string waiting_;
    bool waits_in_mid_record_ = false;

    shared_log::pointer shared_ = shared_log::make();
    pid_t process_ = ::getpid();
    live_file live_;
    std::uint64_t loose_ends_ = 0; ///< The shared count, when `live_` was last known to be sound.
    encoder encoder_;
    std::uint64_t stream_ = 0;   ///< The stream that the encoder is in; zero for none.
    std::uint64_t position_ = 0; ///< How far it has come in the journal.
    std::string coded_;
    bool refused_ = false; ///< `coded_` could not be written.
    std::exception_ptr trouble_;
    clock::time_point retry_time_; ///< Housekeeping that has failed waits for this,
    std::uint64_t retry_size_ = 0; ///< or for the file to reach this size.

    std::mutex mutex_;
    std::optional<fork_guard> guard_; ///< Only while the object is whole.
};

} // namespace aifv::detail
