// The part of log_writer that keeps strangers off the live file. One process holds the file's lock
// for all its relatives: those that share the log through fork().

#include "logs/log_writer.hpp"

#include <csignal>
#include <thread>

namespace aifv::detail {
namespace {

using ending = shared_log::ending;

bool is_alive(pid_t process) {
    return ::kill(process, 0) == 0 || errno == EPERM;
}

} // namespace

/// Tries again for as long as the lock may be a dead relative's.
bool log_writer::await_lock(live_file& file) {
    for (;; std::this_thread::sleep_for(std::chrono::milliseconds(1))) {
        const bool is_last_try = !shared_->may_have_dead_locks();
        if (file.try_lock(path_))
            return true;
        if (is_last_try)
            return false;
    }
}

/// If it returns false, `lock_holder` is a living relative, or zero for a stranger.
bool log_writer::take_lock() {
    if (!live_.try_lock(path_)) {
        const pid_t holder = shared_->lock_holder;
        if (holder != 0 && holder != process_ && is_alive(holder))
            return false;
        if (std::exchange(shared_->lock_holder, 0) != 0)
            shared_->note_death();
        live_.file().unlock(); // one that could not open the file again has locked our copy
        if (!await_lock(live_))
            return false;
    }
    shared_->lock_holder = process_;
    return true;
}

/// Returns whether this process or a relative has the lock.
bool log_writer::hold_lock() {
    if (live_.is_locked() && shared_->lock_holder == process_)
        return true;
    live_.unlock();
    return take_lock() || shared_->lock_holder != 0;
}

/// Makes sure that no one else is writing the file, and notices if anyone has.
void log_writer::claim(const struct stat& now) {
    const bool was_locked = live_.is_locked();
    if (!hold_lock())
        throw failure("it has another writer");
    const auto size = static_cast<std::uint64_t>(
        was_locked || !live_.is_locked() ? now.st_size : live_.file().status().st_size);
    if (!live_.is_regular() || size == shared_->size)
        return;
    if (shared_->end != ending::unknown) {
        // The relative with the lock may have died unnoticed, and a stranger have taken it.
        if (!live_.is_locked() && size > shared_->size)
            throw failure("it has another writer");
        if (was_locked)
            note_trouble("something else changed its size; nothing written since is lost");
    }
    shared_->end = ending::unknown;
    shared_->size = size;
    refused_ = false;
}

} // namespace aifv::detail
