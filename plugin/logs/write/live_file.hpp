#pragma once

#include <aifv/log_file.hpp>

#include "logs/write/stream_appender.hpp"
#include "logs/writer_locks.hpp"

namespace aifv::detail {

/// One open file of a log, and this writer's standing among the others that have it. It never looks
/// at a name again, so it works for as long as its descriptor does.
class live_file {
public:
    enum class company : std::uint8_t {
        alone,  ///< Every other writer is refused, so a commit needs no lock.
        others, ///< The log is shared, or has been forked.
    };
    /// What catch_up() has found.
    enum class change : std::uint8_t {
        none,
        added_to,      ///< By another writer.
        tampered_with, ///< Cut, or added to by something that is no writer.
    };

    live_file(posix::file opened, const log_file_params& settings, writer_family family,
              company expected, lock_support locks);
    live_file(const live_file&) = delete;
    live_file& operator=(const live_file&) = delete;
    ~live_file();

    [[nodiscard]] const posix::file& file() const { return file_; }
    [[nodiscard]] const posix::file_facts& identity() const { return identity_; }
    [[nodiscard]] bool is_regular() const { return identity_.is_regular; }
    [[nodiscard]] bool is_alone() const { return company_ == company::alone; }
    [[nodiscard]] bool has_others() const { return locks_.has_others(); }
    [[nodiscard]] lock_support locks() const { return locks_.support(); }
    [[nodiscard]] const stream_appender& stream() const { return stream_; }
    /// The number that it is to get when it is rotated, or zero if it does not say.
    [[nodiscard]] std::uint64_t number() const { return number_; }

    /// All below but close() and the calls for fork() need one.
    [[nodiscard]] writer_locks::turn take_turn();
    /// Throws std::system_error with EWOULDBLOCK if it is refused.
    void join();
    /// For a file that has just been joined. Checks that it is ours, and mends it unless others are
    /// at work in it. An empty one is marked with `number`. `path` is as for stream_appender::mend.
    void prepare(const std::filesystem::path& path, std::uint64_t number);
    /// Gets ready to append to a file of this size.
    change catch_up(std::uint64_t size, const std::filesystem::path& path);
    void append(std::string_view text);
    /// From now on each commit is a stream of its own, so that the file is whole between them.
    void keep_whole() { keeps_whole_ = true; }

    enum class ending : std::uint8_t { always, if_last };
    void end_stream(ending when, const std::filesystem::path& path);
    void leave() { locks_.leave(); }
    /// Reports what only close(2) knows.
    void close();

    /// A child gets an open file of its own, if the file can be opened again, since locks cannot
    /// tell apart the processes that share one. `path` may be empty.
    void before_fork(const std::filesystem::path& path);
    void in_parent();
    void in_child();
    /// A child that becomes a daemon closes all its descriptors, and ours may then stand for
    /// another file. If so, this never touches it again, and may only be destroyed.
    [[nodiscard]] bool has_lost_descriptor();

private:
    [[nodiscard]] bool follows_others() const { return is_regular() && !is_unguarded_; }

    posix::file file_;
    posix::file_facts identity_;
    company company_;
    writer_locks locks_;
    stream_appender stream_;
    std::uint64_t number_ = 0;
    bool keeps_whole_ = false;
    bool is_inherited_ = false;
    bool is_unguarded_ = false; ///< Others write too, and there is no lock to take turns by.
    posix::file for_child_;
};

} // namespace aifv::detail
