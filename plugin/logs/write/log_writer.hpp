#pragma once

// The one writer behind log_file, rotating_log, the sinks, the command and Python.
//
// Text waits here, uncompressed, until it is committed: coded as one flush, and appended during a
// turn that spans processes. Between commits the encoder holds nothing back and runs no threads.
// That is what makes fork() harmless, and lets a commit that fails be cut off the file again.
// Every call but the writing of a record first waits for the commits of background_commits.

#include <aifv/detail/fork_guard.hpp>

#include "logs/write/background_commits.hpp"
#include "logs/write/log_name.hpp"

#include <chrono>

namespace aifv::detail {

/// Its calls are for any thread. They throw aifv::error or std::bad_alloc, and are never cut short
/// by cancellation. An error of the system is nested in its aifv::error, as a std::system_error.
class log_writer final : fork_guard::listener {
public:
    enum class style : std::uint8_t {
        /// Drops what waits when a commit fails. Stays with a file that is moved, unless shared.
        stream,
        records, ///< Drops only the record that failed. Stays with the name.
    };
    enum class record_end : std::uint8_t { here, later };

    log_writer(const std::filesystem::path& path, const rotation_params& settings, style manner);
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

    /// Whether a record is in the file as soon as it has been taken.
    [[nodiscard]] bool flushes_records() const { return flushes_records_; }

    /// What has gone wrong beside a commit that succeeded, or null. It is told once.
    std::exception_ptr take_warning();

private:
    using clock = std::chrono::steady_clock;

    /// What a commit has to do next.
    enum class step : std::uint8_t {
        follow_name, ///< The open file is no longer the log's.
        rotate,
        append,
    };
    /// What a commit may still do before it appends. Others cannot keep it at that for ever.
    struct chores {
        int follows_left = 100;
        bool rotate = true;
    };
    /// Whether the start of a record may wait for its end, so that no other writer parts the two.
    enum class half_record : std::uint8_t { may_wait, goes_out };

    template <class Work>
    void guarded(Work work);
    void before_fork() override;
    void in_parent() override;
    void in_child() override;

    bool add_in_background(std::string_view record, std::string_view ending);
    bool commit_in_background(std::string& block);
    /// Takes the writer back from the thread of `background_`.
    void settle();
    void drop_lost_file();

    void commit(std::size_t size, half_record half = half_record::may_wait);
    step next_step(const log_name::lookup& now, chores may);
    [[nodiscard]] bool is_rested(std::uint64_t file_size) const;
    void append(std::size_t size, half_record half);
    void follow_name(bool is_expected);
    void switch_to(std::unique_ptr<live_file> next);
    void let_go(std::unique_ptr<live_file> old, live_file::ending when);
    void put_off_housekeeping(step failed, const std::exception& cause);
    [[nodiscard]] bool follows_name() const { return style_ == style::records || is_shared_; }
    [[nodiscard]] bool is_in_mid_record() const { return begun_record_.has_value(); }
    [[nodiscard]] error failure(const std::string& cause) const;
    void warn(const std::string& what) { warning_ = std::make_exception_ptr(failure(what)); }

    log_name name_;
    style style_;
    bool is_shared_;
    bool heeds_flushes_;
    bool flushes_records_;
    std::uint64_t max_size_;
    std::size_t capacity_;

    std::string waiting_;
    /// Where the record whose end is still to come starts in `waiting_`.
    std::optional<std::size_t> half_record_start_;
    /// The start of a record, if the file ends with one. It is written again if another writer cuts
    /// in.
    std::optional<std::string> begun_record_;
    bool was_interrupted_ = false;
    /// In an earlier file. They join the open one only when they next write.
    bool has_met_others_ = false;

    std::unique_ptr<live_file> live_; ///< Null while it is closed.
    std::uint64_t last_size_ = 0;
    std::exception_ptr warning_;
    clock::time_point retry_time_; ///< Housekeeping that has failed waits for this,
    std::uint64_t retry_size_ = 0; ///< or for the file to reach this size.
    bool cannot_follow_ = false;

    /// While it is on, its thread has all of the above to itself.
    background_commits background_{
        capacity_, [this](std::string& block) { return commit_in_background(block); }};
    bool has_failed_in_background_ = false;

    std::mutex mutex_;
    std::optional<fork_guard> guard_; ///< Only while the object is whole.
};

} // namespace aifv::detail
