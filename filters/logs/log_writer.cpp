#include "logs/log_writer.hpp"

#include "errno_keeper.hpp"

#include <thread>

namespace aifv::detail {
namespace {

using ending = shared_log::ending;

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

/// Enough for a block, or to keep all threads busy.
std::size_t capacity_for(const params& coding) {
    if (coding.threads == 1)
        return std::min(coding.block_size == 0 ? std::size_t{1} << 20 : coding.block_size,
                        coding.segment_size);
    const unsigned threads =
        coding.threads == 0 ? std::thread::hardware_concurrency() : coding.threads;
    return (std::min(threads, 16U) + 1) * coding.segment_size;
}

/// Files are rotated between commits, so small files need small ones.
std::size_t capacity_for(const rotation_params& settings) {
    const std::size_t usual = capacity_for(settings.file.compression);
    if (settings.max_size == 0)
        return usual;
    return static_cast<std::size_t>(
        std::min<std::uint64_t>(usual, std::max<std::uint64_t>(settings.max_size, 1024)));
}

params heeding_flushes(params coding) {
    coding.ignore_flush = false;
    return coding;
}

std::span<const std::byte> bytes_of(std::string_view text) {
    return std::as_bytes(std::span(text));
}

} // namespace

template <class Work>
void log_writer::guarded(Work work) {
    const uncancellable whole;
    try {
        work();
    } catch (const error&) {
        throw;
    } catch (const std::system_error& cause) {
        throw failure(cause.code().message());
    }
}

log_writer::log_writer(const std::filesystem::path& path, rotation_params settings, style manner)
    : path_(path), settings_(std::move(settings)), style_(manner),
      capacity_(capacity_for(settings_)), encoder_(heeding_flushes(settings_.file.compression)) {
    guarded([&] { open(); });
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
        guarded([&] {
            {
                const std::lock_guard held(*shared_);
                shared_->journal.start_keeping();
            }
            commit(waiting_.size());
        });
    } catch (const std::exception&) { // the parent keeps the text, and tries again
    }
    errno = saved;
}

void log_writer::in_child() {
    const uncancellable whole;
    process_ = ::getpid();
    live_.disown_lock();
    waiting_.clear();
    trouble_ = nullptr;
}

void log_writer::write_text(std::string_view text) {
    const std::lock_guard held(mutex_);
    try {
        while (text.size() > capacity_ - waiting_.size()) {
            const errno_keeper keeps;
            const std::size_t taken = capacity_ - waiting_.size();
            waiting_ += text.substr(0, taken);
            text.remove_prefix(taken);
            // Whole lines, so that no other process can write into the middle of one.
            guarded([&] { commit(std::min(waiting_.rfind('\n'), capacity_ - 1) + 1); });
        }
        waiting_ += text;
    } catch (...) {
        waiting_.clear();
        throw;
    }
}

void log_writer::write_record(std::string_view record, std::string_view ending, record_end end) {
    const errno_keeper keeps;
    const std::lock_guard held(mutex_);
    if (waiting_.size() + record.size() + ending.size() > capacity_)
        guarded([&] { commit(waiting_.size()); });
    const std::size_t earlier = waiting_.size();
    const bool was_in_mid_record = std::exchange(waits_in_mid_record_, end == record_end::later);
    try {
        waiting_.append(record).append(ending);
        if (settings_.flush_each_record && !settings_.file.compression.ignore_flush)
            guarded([&] { commit(waiting_.size()); });
    } catch (...) {
        waiting_.resize(earlier);
        waits_in_mid_record_ = was_in_mid_record;
        throw;
    }
}

void log_writer::flush(bool forced) {
    if (settings_.file.compression.ignore_flush && !forced)
        return;
    const errno_keeper keeps;
    const std::lock_guard held(mutex_);
    try {
        guarded([&] { commit(waiting_.size()); });
    } catch (...) {
        if (style_ == style::stream)
            waiting_.clear();
        throw;
    }
}

void log_writer::close() {
    const errno_keeper keeps;
    const std::lock_guard held(mutex_);
    guarded([&] {
        std::exception_ptr first;
        const auto attempt = [&](const auto& step) {
            try {
                step();
            } catch (const std::exception&) {
                first = first ? first : std::current_exception();
            }
        };
        attempt([&] { commit(waiting_.size()); });
        waiting_.clear();
        const std::lock_guard shared(*shared_);
        attempt([&] {
            tie_loose_end();
            if (live_.file().is_open() && !has_live_file())
                rejoin();
            // While another process has the lock, ending the stream is left to that one.
            if (has_live_file() && (live_.is_locked() || take_lock())) {
                shared_->lock_holder = process_;
                shared_->file = live_.file().status(); // the next file takes its mode and owner
                claim(shared_->file);
                end_stream();
            }
        });
        if (shared_->lock_holder == process_)
            shared_->lock_holder = 0;
        attempt([&] { live_.close(); });
        if (first)
            std::rethrow_exception(first);
    });
}

void log_writer::reopen() {
    close();
    const errno_keeper keeps;
    const std::lock_guard held(mutex_);
    const std::lock_guard shared(*shared_);
    guarded([&] { claim(keep_house()); });
}

std::uint64_t log_writer::size() {
    const std::lock_guard held(*shared_);
    return shared_->size;
}

std::exception_ptr log_writer::take_trouble() {
    const std::lock_guard held(mutex_);
    return std::exchange(trouble_, nullptr);
}

/// Writes the first `size` bytes of what waits. If it throws, none of them is in the file.
void log_writer::commit(std::size_t size) {
    if (size == 0)
        return;
    const std::string_view text(waiting_.data(), size);
    const std::lock_guard held(*shared_);
    const struct stat now = keep_house();
    if (has_live_file()) {
        claim(now);
        probe_for_room(size);
        if (shared_->end != ending::open || !catch_up()) {
            end_stream();
            encoder_.reset();
            stream_ = ++shared_->stream;
            shared_->stream_start = position_ = shared_->journal.end();
        }
        append_coded(text, then::flush);
        shared_->has_records = true;
        shared_->ends_in_mid_record = waits_in_mid_record_;
    } else {
        write_apart(text);
    }
    waiting_.erase(0, size);
}

/// A failed commit has spoilt the encoder, and starting anew is slow. So while the disk is full,
/// this fails first, on a torn copy of what was refused.
void log_writer::probe_for_room(std::size_t wanted) {
    if (!refused_ || !live_.is_regular() || shared_->end != ending::unknown)
        return;
    try {
        live_.file().write(bytes_of(coded_).first(std::min(coded_.size() - 1, wanted)));
    } catch (const std::system_error&) {
        live_.file().truncate(shared_->size);
        throw;
    }
    live_.file().truncate(shared_->size);
}

/// Brings the encoder to the end of the open stream. Returns false if that is out of reach.
bool log_writer::catch_up() {
    const std::uint64_t from = stream_ == shared_->stream ? position_ : shared_->stream_start;
    if (!shared_->journal.reaches_back_to(from))
        return false;
    if (std::exchange(stream_, 0) != shared_->stream)
        encoder_.reset();
    std::string text;
    for (position_ = from; position_ != shared_->journal.end(); code(text, then::flush))
        position_ = shared_->journal.read(position_, text);
    stream_ = shared_->stream;
    return true;
}

void log_writer::code(std::string_view text, then next) {
    refused_ = false;
    coded_.clear();
    for (progress made; !made.done; text.remove_prefix(made.consumed)) {
        const std::size_t size = coded_.size();
        coded_.resize(2 * size + 256);
        made = encoder_.encode(bytes_of(text),
                               std::as_writable_bytes(std::span(coded_).subspan(size)), next);
        coded_.resize(size + made.produced);
    }
}

void log_writer::append_coded(std::string_view text, then next) {
    shared_->end = ending::unknown;
    code(text, next);
    try {
        live_.file().write(bytes_of(coded_));
        if (settings_.file.fsync)
            system_call([&] { return where_supported(::fdatasync(live_.file().descriptor())); });
    } catch (const std::system_error&) {
        refused_ = true;
        if (live_.is_regular()) // if even this fails, mending finds the torn end
            std::ignore = ::ftruncate(live_.file().descriptor(), static_cast<off_t>(shared_->size));
        throw;
    }
    shared_->size += coded_.size();
    shared_->journal.add(text);
    position_ = shared_->journal.end();
    shared_->end = next == then::finish ? ending::ended : ending::open;
}

void log_writer::end_stream() {
    if (shared_->end == ending::open && catch_up())
        append_coded({}, then::finish);
    else if (shared_->end != ending::ended)
        mend();
}

/// For a process that may not open the file that another has rotated to. Its own file, once
/// ended, stays whole if whole streams are added.
void log_writer::write_apart(std::string_view text) {
    if (has_loose_end()) {
        live_.mend(path_);
        loose_ends_ = shared_->loose_ends;
    }
    stream_ = 0;
    encoder_.reset();
    code(text, then::finish);
    const auto size = static_cast<std::uint64_t>(live_.file().status().st_size);
    try {
        live_.file().write(bytes_of(coded_));
        if (settings_.file.fsync)
            live_.file().sync();
    } catch (const std::system_error&) {
        live_.file().truncate(size);
        throw;
    }
}

} // namespace aifv::detail
