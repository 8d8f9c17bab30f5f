#pragma once

// How the writers of one file find each other, and take turns. All of it is record locks on bytes
// far beyond the file's end. So it needs no name, process id or second descriptor, no lock outlives
// its holder, and on SMB, whose locks block I/O, none touches the data.

#include <aifv/export.hpp>

#include <cstdint>

struct flock;

namespace aifv::detail {

/// Writers may have a file open together if they are of one family. All shared logs are one family.
/// Any other log has a family of its own, which its forked copies inherit.
enum class writer_family : std::uint64_t { shared = 0 };
writer_family new_writer_family();

/// What earlier files of a log have shown of its volume. A lock may fail for a moment, and in the
/// very way in which a volume without locks refuses it.
enum class lock_support : std::uint8_t { unknown, present, absent };

class writer_locks {
public:
    /// The descriptor must outlive it.
    writer_locks(int descriptor, writer_family family, lock_support known)
        : descriptor_(descriptor), family_(family), support_(known) {}

    /// While it lasts, no other writer changes the file. It waits for that.
    class turn {
    public:
        /// Null for a writer that needs none. Throws std::system_error.
        explicit turn(writer_locks* locks);
        turn(const turn&) = delete;
        turn& operator=(const turn&) = delete;
        ~turn();

    private:
        writer_locks* locks_;
        bool holds_process_mutex_ = false;
    };

    /// During a turn: becomes one of the file's writers, or stays one. Throws std::system_error
    /// with EWOULDBLOCK if a writer of another family, or of release 2.0, has the file.
    void join();
    void leave();
    [[nodiscard]] bool has_joined() const { return has_joined_; }

    /// Whether another writer has joined.
    [[nodiscard]] bool has_others() const;
    /// The same, but it errs towards "no", so that a stream is never left to a dead process to end.
    [[nodiscard]] bool has_living_others() const;
    /// Call after this process has closed another descriptor of the file.
    void renew() const;

    /// False once the volume has turned out to have no locks.
    [[nodiscard]] bool are_supported() const { return owner_ != owner::nobody; }
    [[nodiscard]] lock_support support() const {
        return are_supported() ? support_ : lock_support::absent;
    }
    /// Call before another process gets this very open file.
    void tie_to_process();
    [[nodiscard]] bool are_tied_to_process() const { return owner_ != owner::open_file; }
    /// In a forked child, which has not joined.
    void disown() { has_joined_ = false; }

private:
    /// Locks of an open file are the better kind: a process loses its own when it closes any
    /// descriptor of the file. But they cannot keep apart two processes that share that open file.
    enum class owner : std::uint8_t { open_file, process, nobody };

    void wait_for_turn();
    bool control(int command, struct flock& lock) const;
    bool set(owner by, std::int64_t byte, int type) const;
    [[nodiscard]] bool is_taken(owner by, std::int64_t start, std::int64_t end) const;
    [[nodiscard]] std::int64_t family_byte() const;

    int descriptor_;
    writer_family family_;
    lock_support support_;
    owner owner_ = owner::open_file;
    bool has_joined_ = false;
};

/// Tells readers that a writer which is no log holds this open file, or no longer does.
AIFV_API void mark_as_written(int descriptor, bool is_written);

/// Whether one of our writers holds the file. It takes no lock, and heeds no other program's.
bool has_writer(int descriptor);

/// Whether a process has a record lock on the file's data, as lockf(3) takes. The system names only
/// one holder, so this process may be another.
bool may_hold_record_lock(int descriptor);

} // namespace aifv::detail
