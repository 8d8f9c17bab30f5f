#include "logs/write/log_writer.hpp"

#include "logs/file_number.hpp"
#include "logs/names.hpp"
#include "support/errno_keeper.hpp"

#include <thread>

#include <pthread.h>

namespace aifv::detail {
namespace {

using standing = log_name::standing;
using ending = live_file::ending;

/// A commit that is cut short could not tell what it has written.
class uncancellable {
public:
    uncancellable() { ::pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &before_); }
    uncancellable(const uncancellable&) = delete;
    uncancellable& operator=(const uncancellable&) = delete;
    ~uncancellable() { ::pthread_setcancelstate(before_, &before_); }

private:
    int before_ = 0;
};

/// How much text may wait: a block, or enough to keep all threads busy. Files are rotated between
/// commits, so small files need small ones.
std::size_t capacity_for(const rotation_params& settings) {
    const params& coding = settings.file.compression;
    validate(coding);
    const unsigned threads =
        coding.threads == 0 ? std::thread::hardware_concurrency() : coding.threads;
    const std::size_t block = coding.block_size == 0 ? std::size_t{1} << 20 : coding.block_size;
    const std::size_t usual = coding.threads == 1
                                  ? std::min(block, coding.segment_size)
                                  : (std::min(threads, 16U) + 1) * coding.segment_size;
    if (settings.max_size == 0)
        return usual;
    return static_cast<std::size_t>(
        std::min<std::uint64_t>(usual, std::max<std::uint64_t>(settings.max_size, 1024)));
}

bool is_refusal(const std::system_error& cause) {
    return cause.code() == std::errc::operation_would_block;
}

std::string cause_of(const std::system_error& cause) {
    return is_refusal(cause) ? "it has another writer" : cause.code().message();
}

} // namespace

error log_writer::failure(const std::string& cause) const {
    return {error_kind::sink_failed, live_ ? live_->stream().size() : 0,
            name_.path().string() + ": " + cause};
}

template <class Work>
void log_writer::guarded(Work work) {
    const errno_keeper keeps;
    const uncancellable whole;
    try {
        work();
    } catch (const error&) {
        throw;
    } catch (const std::system_error& cause) {
        std::throw_with_nested(failure(cause_of(cause)));
    }
}

log_writer::log_writer(const std::filesystem::path& path, const rotation_params& settings,
                       style manner)
    : name_(path, settings, manner == style::records), style_(manner),
      is_shared_(settings.file.shared), heeds_flushes_(!settings.file.compression.ignore_flush),
      flushes_records_(settings.flush_each_record && heeds_flushes_),
      max_size_(names_descriptor(path) ? 0 : settings.max_size), capacity_(capacity_for(settings)) {
    guarded([&] {
        live_ = name_.open().file;
        try {
            if (const writer_locks::turn mine = live_->take_turn(); live_->is_regular())
                name_.remove_oldest();
        } catch (const std::system_error& cause) {
            warn("old files could not be deleted: " + cause_of(cause));
        }
    });
    guard_.emplace(mutex_, static_cast<listener*>(this));
}

log_writer::~log_writer() {
    const int saved = errno;
    try {
        close();
    } catch (const std::exception&) { // those who care call close() themselves
    }
    guard_.reset();
    errno = saved;
}

/// Text that waited in both processes would be written twice, or by neither.
void log_writer::before_fork() {
    const int saved = errno;
    try {
        settle();
        drop_lost_file();
        guarded([&] { commit(waiting_.size()); });
    } catch (const std::exception&) { // the parent keeps the text, and tries again
    }
    name_.note_fork();
    try {
        if (live_)
            guarded([&] { live_->before_fork(name_.path()); });
    } catch (const std::exception&) { // the next commit meets it again
    }
    errno = saved;
}

void log_writer::in_parent() {
    if (live_)
        guarded([&] { live_->in_parent(); });
}

void log_writer::in_child() {
    if (live_)
        guarded([&] { live_->in_child(); });
    waiting_.clear();
    half_record_start_.reset();
    begun_record_.reset();
    warning_ = nullptr;
}

void log_writer::write_text(std::string_view text) {
    const std::lock_guard held(mutex_);
    try {
        while (waiting_.size() + text.size() > capacity_) {
            // Whole lines, so that no other writer can get into the middle of one.
            const std::size_t taken = std::min(text.size(), capacity_);
            waiting_ += text.substr(0, taken);
            text.remove_prefix(taken);
            const std::size_t lines = waiting_.rfind('\n', capacity_ - 1) + 1;
            const bool waits_for_end = lines == 0 && is_shared_ && waiting_.size() < max_line_size;
            const std::size_t size = lines != 0 ? lines
                                     : waits_for_end
                                         ? waiting_.find('\n', waiting_.size() - taken) + 1
                                         : std::min(waiting_.size(), capacity_);
            guarded([&] { commit(size); });
            if (size == 0 && text.empty())
                break;
        }
        waiting_ += text;
    } catch (...) {
        waiting_.clear();
        throw;
    }
}

void log_writer::settle() {
    if (background_.is_on())
        guarded([&] { background_.stop(waiting_); });
}

/// The next commit then opens the log by its name.
void log_writer::drop_lost_file() {
    if (live_ && live_->has_lost_descriptor())
        live_.reset();
}

/// After a failure the text still waits, and the next call tries again, so that it can report that.
bool log_writer::commit_in_background(std::string& block) {
    waiting_.swap(block);
    try {
        guarded([&] { commit(waiting_.size()); });
        waiting_.swap(block);
    } catch (const std::exception&) {
        has_failed_in_background_ = true;
    }
    return !has_failed_in_background_ && !warning_;
}

/// Returns false if the caller has to take care of the record.
bool log_writer::add_in_background(std::string_view record, std::string_view ending) {
    constexpr std::size_t least_block = std::size_t{128} << 10; // less is soon coded
    const auto add = [&] {
        bool is_added = false;
        guarded([&] { is_added = background_.add(record, ending); });
        return is_added;
    };
    if (background_.is_on() && add())
        return true;
    settle();
    return waiting_.size() + record.size() + ending.size() > capacity_ &&
           waiting_.size() >= least_block && !half_record_start_ && !has_failed_in_background_ &&
           !warning_ && background_.start(waiting_) && add();
}

void log_writer::write_record(std::string_view record, std::string_view ending, record_end end) {
    const errno_keeper keeps;
    const std::lock_guard held(mutex_);
    if (!flushes_records_ && end == record_end::here && add_in_background(record, ending))
        return;
    settle();
    if (has_failed_in_background_ || waiting_.size() + record.size() + ending.size() > capacity_)
        guarded([&] { commit(waiting_.size()); });
    has_failed_in_background_ = false;
    const std::size_t earlier = waiting_.size();
    const std::optional<std::size_t> earlier_start = half_record_start_;
    half_record_start_ =
        end == record_end::later ? std::optional(earlier_start.value_or(earlier)) : std::nullopt;
    try {
        waiting_.append(record).append(ending);
        if (flushes_records_)
            guarded([&] { commit(waiting_.size()); });
    } catch (...) {
        waiting_.resize(earlier);
        half_record_start_ = earlier_start;
        throw;
    }
}

void log_writer::flush(bool forced) {
    if (!heeds_flushes_ && !forced)
        return;
    const std::lock_guard held(mutex_);
    try {
        settle();
        guarded([&] { commit(waiting_.size()); });
    } catch (...) {
        if (style_ == style::stream)
            waiting_.clear();
        throw;
    }
}

void log_writer::close() {
    const std::lock_guard held(mutex_);
    guarded([&] {
        std::exception_ptr first;
        const auto attempt = [&](const auto& work) {
            try {
                work();
            } catch (const std::exception&) {
                first = first ? first : std::current_exception();
            }
        };
        attempt([&] { settle(); });
        drop_lost_file();
        attempt([&] { commit(waiting_.size(), half_record::goes_out); });
        background_.shrink();
        std::string().swap(waiting_);
        half_record_start_.reset();
        begun_record_.reset();
        try { // others may have moved on to a new file, and left it to the last writer to end
            if (live_ && !live_->is_alone() && follows_name() &&
                name_.look_up(*live_).is == standing::elsewhere && name_.exists())
                follow_name(true);
        } catch (const std::exception&) { // then it is not ours to end
        }
        if (live_)
            attempt([&] { let_go(std::move(live_), ending::if_last); });
        if (first)
            std::rethrow_exception(first);
    });
}

void log_writer::reopen() {
    const std::lock_guard held(mutex_);
    settle();
    guarded([&] {
        drop_lost_file();
        if (!live_ || name_.look_up(*live_).is != standing::its_own)
            follow_name(true);
        commit(waiting_.size());
        const writer_locks::turn mine = live_->take_turn();
        live_->end_stream(ending::if_last, name_.path());
    });
}

std::uint64_t log_writer::size() {
    const std::lock_guard held(mutex_);
    settle();
    guarded([&] { last_size_ = live_ ? live_->file().facts().size : last_size_; });
    return last_size_;
}

std::exception_ptr log_writer::take_warning() {
    const std::lock_guard held(mutex_);
    return background_.is_on() ? nullptr : std::exchange(warning_, nullptr);
}

/// Writes the first `size` bytes of what waits. If it throws, none of them is in the file.
///
/// Following the name and rotating are housekeeping: if that fails, the text goes to the file that
/// is open, with a warning.
void log_writer::commit(std::size_t size, half_record half) {
    if (size == 0)
        return;
    drop_lost_file();
    if (!live_)
        follow_name(true);
    // Between any two turns another writer may rotate, so each turn looks the name up again.
    for (chores may;;) {
        step due = step::append;
        std::unique_ptr<live_file> next;
        try {
            {
                const writer_locks::turn mine = live_->take_turn();
                const log_name::lookup now =
                    follows_name()
                        ? name_.look_up(*live_)
                        : log_name::lookup{standing::out_of_reach, live_->file().facts()};
                due = next_step(now, may);
                if (due == step::append)
                    return append(size, half);
                if (due == step::rotate && now.is != standing::its_own)
                    throw std::system_error(ENOENT, std::generic_category());
                if (due == step::rotate)
                    next = name_.rotate(*live_);
            }
            if (due == step::follow_name) {
                --may.follows_left;
                follow_name(false);
            } else {
                may.rotate = false;
                switch_to(std::move(next));
                const writer_locks::turn mine = live_->take_turn();
                name_.remove_oldest();
            }
        } catch (const std::system_error& cause) { // which aifv::error is too
            if (due == step::append)
                throw;
            put_off_housekeeping(due, cause);
            may = {.follows_left = due == step::rotate ? may.follows_left : 0, .rotate = false};
        }
    }
}

/// Unless the name is to be followed, it leaves the file ready for appending.
log_writer::step log_writer::next_step(const log_name::lookup& now, chores may) {
    const bool has_grown = now.file.size != live_->stream().size();
    // Some volumes count no links at all.
    const bool is_deleted = now.file.links == 0 && live_->identity().links != 0 &&
                            name_.look_up(*live_).is == standing::elsewhere;
    // A record stays in one file, unless others have cut in anyway.
    const bool is_moved = now.is == standing::elsewhere && (!is_in_mid_record() || has_grown);
    if (may.follows_left > 0 && (is_deleted || is_moved))
        return step::follow_name;

    live_->join();
    const std::filesystem::path& path =
        name_.path_if(has_grown && !follows_name() ? name_.look_up(*live_).is : now.is);
    const live_file::change found = live_->catch_up(now.file.size, path);
    was_interrupted_ = was_interrupted_ || found != live_file::change::none;
    if (found == live_file::change::tampered_with)
        warn("something else changed its size; nothing written since is lost");
    // Another writer has rotated the file, and we cannot follow. A rotated file must stay whole.
    if (found == live_file::change::added_to && now.is != standing::its_own && max_size_ != 0 &&
        !live_->stream().has_open_stream())
        live_->keep_whole();

    const bool is_full = max_size_ != 0 && live_->is_regular() && !is_in_mid_record() &&
                         live_->stream().size() >= std::max(max_size_, most_empty_log + 1);
    return may.rotate && is_full && !is_moved && is_rested(now.file.size) ? step::rotate
                                                                          : step::append;
}

void log_writer::append(std::size_t size, half_record half) {
    const bool ends_in_mid_record = half_record_start_ && *half_record_start_ < size;
    const bool holds_back = ends_in_mid_record && half == half_record::may_wait && is_shared_ &&
                            size < max_line_size && (has_met_others_ || live_->has_others());
    const std::size_t record_start = half_record_start_.value_or(size);
    size = holds_back ? record_start : size;
    if (size == 0)
        return;

    // In a shared log no writer goes on with another's line, and a record that was cut comes again.
    std::string_view text(waiting_.data(), size);
    std::string repaired;
    if (is_shared_) {
        if (live_->stream().follows_half_line() && text.find('\n') != std::string_view::npos)
            repaired = "\n";
        if (was_interrupted_ && begun_record_)
            repaired += *begun_record_;
    }
    std::optional<std::string> begun;
    if (ends_in_mid_record && !holds_back) {
        begun = record_start == 0 ? begun_record_.value_or("") : "";
        if (is_shared_ && begun->size() < max_line_size)
            *begun += text.substr(record_start);
    }
    live_->append(repaired.empty() ? text : repaired += text);

    begun_record_ = std::move(begun);
    was_interrupted_ = false;
    waiting_.erase(0, size);
    if (half_record_start_)
        half_record_start_ = 0;
}

/// Opens what has the name now. If it throws, the open file stays.
void log_writer::follow_name(bool is_expected) {
    if (live_)
        name_.remember(*live_);
    const bool was_alone = live_ && live_->is_alone();
    log_name::opened next = name_.open();
    // Among several writers, a new file with content is one that another has rotated to or started.
    if (!is_expected && !is_shared_ && (was_alone || next.was_empty))
        warn("it was deleted or moved, and has been started anew");
    was_interrupted_ = true;
    switch_to(std::move(next.file));
}

void log_writer::switch_to(std::unique_ptr<live_file> next) {
    retry_size_ = 0;
    cannot_follow_ = false;
    has_met_others_ = has_met_others_ || (is_shared_ && live_ && live_->has_others());
    try {
        if (std::unique_ptr<live_file> old = std::exchange(live_, std::move(next)))
            let_go(std::move(old), ending::always);
    } catch (const std::system_error& cause) {
        warn(std::string("the file before it could not be ended: ") + cause.what());
    }
}

void log_writer::let_go(std::unique_ptr<live_file> old, ending when) {
    try {
        const writer_locks::turn mine = old->take_turn();
        name_.remember(*old);
        const standing named = name_.look_up(*old).is;
        // Others that have a moved file open will follow the name before they write again.
        old->end_stream(named == standing::elsewhere && follows_name() ? ending::always : when,
                        name_.path_if(named));
        last_size_ = old->file().facts().size;
        old->leave(); // within the turn, so that two who close at once do not both leave it open
    } catch (const std::system_error& cause) {
        if (!is_refusal(cause)) // a stranger has the file, and ends it
            throw;
    }
    old->close();
}

bool log_writer::is_rested(std::uint64_t file_size) const {
    return file_size >= retry_size_ || clock::now() >= retry_time_;
}

/// Rotation is put off. The name is tried again at every commit, since no record may go to a
/// rotated file while there is another; only the warning rests.
void log_writer::put_off_housekeeping(step failed, const std::exception& cause) {
    const bool rotates = failed == step::rotate;
    if (!rotates && !std::exchange(cannot_follow_, true))
        retry_size_ = 0;
    if (!rotates && !is_rested(live_->stream().size()))
        return;
    retry_time_ = clock::now() + std::chrono::seconds(1);
    retry_size_ =
        live_->stream().size() + (rotates ? std::min<std::uint64_t>(max_size_ / 8, 4096) : 4096);
    warn((rotates ? "rotation failed: "
                  : "it was moved or deleted and cannot be opened again, so the old file stays in "
                    "use: ") +
         std::string(cause.what()));
}

} // namespace aifv::detail
