// The part of log_writer that opens, mends and rotates files.

#include "logs/log_writer.hpp"
#include "logs/rotated_files.hpp"

namespace aifv::detail {
namespace {

namespace fs = std::filesystem;
using ending = shared_log::ending;

} // namespace

error log_writer::failure(const std::string& cause) const {
    return {error_kind::sink_failed, shared_->size, path_.string() + ": " + cause};
}

void log_writer::note_trouble(const std::string& what) {
    trouble_ = std::make_exception_ptr(failure(what));
}

void log_writer::open() {
    path_ = fs::absolute(path_);
    struct stat found {};
    if (style_ == style::records && !fs::exists(path_.parent_path()))
        fs::create_directories(path_.parent_path());
    if (style_ == style::stream && ::stat(path_.c_str(), &found) == 0 && !S_ISREG(found.st_mode))
        throw error(error_kind::sink_failed, 0, path_.string() + " is not a regular file");
    switch_to(live_file::open(path_, nullptr));
    try {
        if (settings_.max_size != 0 && live_.is_regular())
            rotated_files(path_).remove_unused();
    } catch (const std::system_error&) { // rotation will meet it again, and report it
    }
}

bool log_writer::has_live_file() const {
    return live_.file().is_open() && is_same_file(live_.identity(), shared_->file);
}

/// Opens the live file, if it still has the log's name: after close(), or a relative's rotation.
bool log_writer::rejoin() {
    struct stat named {};
    if (::stat(path_.c_str(), &named) != 0 || !is_same_file(named, shared_->file))
        return false;
    live_file next = live_file::open(path_, nullptr);
    leave_for(std::move(next));
    return true;
}

void log_writer::leave_for(live_file next) {
    live_.unlock();
    live_ = std::move(next);
    loose_ends_ = shared_->loose_ends;
}

/// Whether the file that we have is no longer the live one, and may have been left without an end.
bool log_writer::has_loose_end() const {
    return loose_ends_ != shared_->loose_ends && live_.file().is_open() && live_.is_regular() &&
           !has_live_file();
}

/// If someone else has the file's lock, that is left to them.
void log_writer::tie_loose_end() {
    try {
        if (has_loose_end() && (live_.is_locked() || live_.try_lock(path_))) {
            live_.mend(path_);
            loose_ends_ = shared_->loose_ends;
        }
    } catch (const std::system_error& cause) {
        note_trouble(std::string("the file before it could not be ended: ") + cause.what());
    }
}

void log_writer::mend() {
    shared_->end = ending::unknown;
    if (live_.is_regular()) {
        live_.mend(path_);
        shared_->size = static_cast<std::uint64_t>(live_.file().status().st_size);
    }
    shared_->end = ending::ended;
}

/// Makes `next` the live file. If it throws, the old one still is.
void log_writer::switch_to(live_file next) {
    if (!next.is_locked()) {
        // The lock is ours too late if its holder has just rotated the file away.
        struct stat named {};
        if (!await_lock(next) ||
            (::stat(path_.c_str(), &named) == 0 && !is_same_file(named, next.identity())))
            throw error(error_kind::sink_failed, 0, path_.string() + " has another writer");
    }
    if (next.is_regular())
        next.mend(path_);
    if (settings_.file.fsync) {
        next.file().sync();
        sync_folder_of(path_);
    }
    const auto size = static_cast<std::uint64_t>(next.file().status().st_size);
    std::string late_failure;
    try {
        if (has_live_file() && hold_lock())
            end_stream();
        live_.close();
    } catch (const std::system_error& cause) {
        late_failure = cause.what();
    }
    if (shared_->end != ending::ended)
        ++shared_->loose_ends;
    leave_for(std::move(next));
    refused_ = false;
    shared_->file = live_.identity();
    shared_->size = size;
    shared_->end = ending::ended;
    shared_->lock_holder = process_;
    shared_->has_records = size > compress_bound(0);
    shared_->is_rotating = false;
    if (!late_failure.empty())
        note_trouble("the file before it could not be ended: " + late_failure);
}

/// The next file is made and locked under the name that the old one is to get, and the two swap
/// names. So the log's name never lacks a locked file, and a kill leaves every file whole.
void log_writer::rotate() {
    rotated_files older(path_);
    older.remove_unused();
    const fs::path rotated = older.next_name();
    const struct stat model = live_.file().status();
    live_file next = live_file::create(rotated, model);
    bool swapped = false;
    try {
        next.try_lock(rotated);
        next.mend(rotated);
        end_stream();
        shared_->is_rotating = true;
        swapped = rename_atomically(path_, rotated, rename_mode::exchange);
        if (!swapped)
            fs::rename(path_, rotated);
    } catch (...) {
        shared_->is_rotating = false;
        ::unlink(rotated.c_str());
        throw;
    }
    switch_to(swapped ? std::move(next) : live_file::open(path_, &model));
    if (settings_.max_files != 0)
        older.keep_latest(settings_.max_files - 1);
}

/// Follows the log to the file that should be live, and rotates it if that is due. A failure here
/// is only trouble as long as there is a file to write to. Returns that file's status.
struct stat log_writer::keep_house() {
    struct stat named {};
    const bool looks_up_name = style_ == style::records || !has_live_file();
    const bool found = looks_up_name && ::stat(path_.c_str(), &named) == 0;
    const bool is_missing = looks_up_name && !found && (errno == ENOENT || errno == ENOTDIR);
    const bool in_place = found && live_.file().is_open() && is_same_file(named, live_.identity());
    struct stat now = in_place || !live_.file().is_open() ? named : live_.file().status();
    // Some volumes count no links at all.
    const bool is_lost =
        !live_.file().is_open() || (now.st_nlink == 0 && live_.identity().st_nlink != 0);
    const bool is_astray = is_lost || !has_live_file() ||
                           (!in_place && (found || is_missing) && !shared_->ends_in_mid_record);
    const bool is_full = settings_.max_size != 0 && live_.is_regular() && shared_->has_records &&
                         !shared_->ends_in_mid_record &&
                         static_cast<std::uint64_t>(now.st_size) >= settings_.max_size;
    if ((!is_astray && !is_full) ||
        (!is_lost && shared_->size < retry_size_ && clock::now() < retry_time_))
        return now;

    try {
        if (is_astray) {
            const bool was_open = live_.file().is_open();
            const bool was_rotated = shared_->is_rotating;
            tie_loose_end();
            if (style_ == style::records && is_missing)
                fs::create_directories(path_.parent_path());
            if (!rejoin()) {
                switch_to(live_file::open(path_, was_open ? &now : &shared_->file));
                if (was_open && !was_rotated)
                    note_trouble("it was deleted or moved, and has been started anew");
            }
        } else {
            claim(now);
            probe_for_room(compress_bound(0));
            rotate();
        }
        retry_size_ = 0;
    } catch (const std::system_error& cause) {
        if (is_lost)
            throw;
        retry_time_ = clock::now() + std::chrono::seconds(1);
        retry_size_ = shared_->size +
                      (is_astray ? 4096 : std::min<std::uint64_t>(settings_.max_size / 8, 4096));
        note_trouble(
            std::string(is_astray ? "it was moved and cannot be opened again" : "rotation failed") +
            ", but the record was written: " + cause.what());
    }
    return live_.file().status();
}

} // namespace aifv::detail
