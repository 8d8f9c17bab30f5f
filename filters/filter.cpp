// Which stream a filter object works on.
//
// Boost passes filters by value, also in mid-stream, so a copy must be able to go on with its
// original's stream. Yet one object may be pushed into several chains, whose streams must stay
// apart. So a copy starts out sharing, and decides at its first call: it joins the stream if it is
// handed the device that the stream is on, and otherwise leaves for a stream of its own.

#include "filter_stream.hpp"

#include <mutex>

namespace aifv::detail {

using use = filter_stream::use;

struct filter::shared_stream {
    enum class phase : std::uint8_t {
        unused,
        open,
        output_closed,
        input_closed, ///< If the output is closed next, the caller is closing both directions.
    };

    shared_stream(filter_job job, const std::shared_ptr<const params>& settings)
        : stream(job, settings) {}

    filter_stream stream;

    /// Guards the rest. Copies that will go their own way may be on other threads.
    std::mutex mutex;
    phase now = phase::unused;
    std::uint64_t number = 0; ///< Counts the streams begun.
    device_key device;        ///< As the last call left it.
    std::weak_ptr<const void> borrower;
};

/// One call on a filter's stream.
class filter::stream_call {
public:
    using phase = shared_stream::phase;

    stream_call(filter& caller, device_link device) : caller_(caller), device_(device) {
        if (caller.failure_to_start_)
            std::rethrow_exception(caller.failure_to_start_);
    }
    stream_call(const stream_call&) = delete;
    stream_call& operator=(const stream_call&) = delete;
    ~stream_call() {
        if (!has_joined_)
            return;
        shared_stream& shared = *caller_.shared_;
        if (after_ != phase::open)
            shared.stream.stop();
        const std::lock_guard lock(shared.mutex);
        shared.device = device_.key();
        shared.now = after_;
    }

    /// The stream that is open on this device, or null.
    filter_stream* open_stream() {
        if (!caller_.shared_)
            return nullptr;
        shared_stream& shared = *caller_.shared_;
        const std::lock_guard lock(shared.mutex);
        return shared.now == phase::open && belongs_to(shared) ? &join(shared) : nullptr;
    }

    /// That stream, or else a new one.
    filter_stream& any_stream() {
        if (filter_stream* const open = open_stream())
            return *open;
        if (!caller_.shared_ || !begin_in(*caller_.shared_)) {
            const std::shared_ptr<shared_stream> left =
                std::exchange(caller_.shared_, caller_.make_stream());
            begin_in(*caller_.shared_);
            if (left && !caller_.is_tied_) {
                const std::lock_guard lock(left->mutex);
                caller_.shared_->borrower = left->borrower;
            }
        }
        return caller_.shared_->stream;
    }

    /// Ends the stream when the call ends, also by an exception.
    void close(phase closed) { after_ = closed; }

    /// Notes a call that found no stream, if one has just been closed.
    void note_idle(phase next) const {
        if (!caller_.shared_)
            return;
        shared_stream& shared = *caller_.shared_;
        const std::lock_guard lock(shared.mutex);
        if (shared.now >= phase::output_closed)
            shared.now = next;
    }

    /// Closing an idle filter writes an empty stream, as gzip's does. This tells the two cases in
    /// which it must not: the close of both directions after a stream on this device has ended, and
    /// the second close of a composite that has closed its device.
    [[nodiscard]] bool repeats_close() const {
        if (!caller_.shared_)
            return false;
        shared_stream& shared = *caller_.shared_;
        const std::lock_guard lock(shared.mutex);
        const device_key device = device_.key();
        if (shared.now < phase::output_closed || !device.may_be(shared.device))
            return false;
        return std::exchange(shared.now, phase::output_closed) == phase::input_closed ||
               (caller_.is_tied_ && device.is_closable);
    }

private:
    [[nodiscard]] bool belongs_to(const shared_stream& shared) const {
        if (caller_.joined_ == shared.number)
            return true;
        // A copy whose original has gone has in effect been moved, and its device may have been
        // too.
        const device_key device = device_.key();
        return device.may_be(shared.device) ||
               (caller_.shared_.use_count() == 1 && device.is_copyable &&
                device.has_type_of(shared.device));
    }

    /// Returns false if that would take a stream from another object, or give it one.
    bool begin_in(shared_stream& shared) {
        const std::lock_guard lock(shared.mutex);
        if (shared.now == phase::open || (!caller_.is_tied_ && caller_.shared_.use_count() > 1))
            return false;
        shared.now = phase::open;
        shared.device = device_.key();
        ++shared.number;
        join(shared);
        return true;
    }

    filter_stream& join(shared_stream& shared) {
        caller_.joined_ = shared.number;
        has_joined_ = true;
        return shared.stream;
    }

    filter& caller_;
    device_link device_;
    bool has_joined_ = false;
    phase after_ = phase::open;
};

filter::filter(filter_job job, const params& settings)
    : job_(job), settings_(std::make_shared<const params>(settings)) {
    validate(settings);
}

filter::filter(const filter& other) noexcept
    : job_(other.job_), settings_(other.settings_), is_tied_(other.is_tied_) {
    if (!other.shared_)
        return;
    const std::lock_guard lock(other.shared_->mutex);
    if (is_tied_ || other.shared_->now == shared_stream::phase::open)
        shared_ = other.shared_;
}

filter& filter::operator=(const filter& other) noexcept {
    return this == &other ? *this : *this = filter(other);
}

filter::filter(filter&& other) noexcept : job_(other.job_) {
    *this = std::move(other);
}

filter& filter::operator=(filter&& other) noexcept {
    job_ = other.job_;
    settings_ = other.settings_;
    shared_ = std::exchange(other.shared_, nullptr);
    joined_ = std::exchange(other.joined_, 0);
    is_tied_ = other.is_tied_;
    failure_to_start_ = std::exchange(other.failure_to_start_, nullptr);
    return *this;
}

filter::~filter() = default;

std::shared_ptr<filter::shared_stream> filter::make_stream() {
    try {
        return std::make_shared<shared_stream>(job_, settings_);
    } catch (const std::bad_alloc&) {
        failure_to_start_ = std::current_exception();
        throw;
    }
}

void filter::tie_to_device() {
    if (shared_) { // a stream that is over is none of this device's business
        const std::shared_ptr<shared_stream> held = shared_;
        const std::lock_guard lock(held->mutex);
        if (held->now != shared_stream::phase::open)
            shared_.reset();
    }
    if (!shared_)
        shared_ = make_stream();
    is_tied_ = true;
}

bool filter::lend_to(const std::shared_ptr<const void>& chain) {
    if (!shared_)
        shared_ = make_stream();
    const std::lock_guard lock(shared_->mutex);
    const std::shared_ptr<const void> borrower = shared_->borrower.lock();
    if (shared_->now == shared_stream::phase::open && joined_ == shared_->number && borrower &&
        borrower != chain)
        return false;
    shared_->borrower = chain;
    return true;
}

std::exception_ptr filter::failure() const {
    return shared_ && (joined_ != 0 || is_tied_) ? shared_->stream.failure() : failure_to_start_;
}

std::streamsize filter::read_from(source_link source, char* data, std::streamsize size) {
    const auto count = static_cast<std::size_t>(std::max<std::streamsize>(size, 0));
    return stream_call(*this, source)
        .any_stream()
        .read(source, std::as_writable_bytes(std::span(data, count)));
}

std::streamsize filter::write_to(sink_link sink, const char* data, std::streamsize size) {
    return static_cast<std::streamsize>(
        stream_call(*this, sink)
            .any_stream()
            .write(sink, std::as_bytes(std::span(data, static_cast<std::size_t>(size)))));
}

void filter::flush_to(sink_link sink) {
    stream_call call(*this, sink);
    filter_stream* const stream = call.open_stream();
    if (stream == nullptr)
        call.note_idle(stream_call::phase::unused); // a chain always flushes before it closes
    else if (stream->current_use() == use::writing)
        stream->flush(sink);
}

void filter::close_input(device_link source) {
    if (failure_to_start_)
        std::rethrow_exception(std::exchange(failure_to_start_, nullptr));
    stream_call call(*this, source);
    const filter_stream* const stream = call.open_stream();
    if (stream == nullptr)
        call.note_idle(stream_call::phase::input_closed);
    else if (stream->current_use() == use::reading)
        call.close(stream_call::phase::input_closed);
}

void filter::close_output(sink_link sink) {
    if (failure_to_start_)
        std::rethrow_exception(std::exchange(failure_to_start_, nullptr));
    stream_call call(*this, sink);
    if (call.repeats_close())
        return;
    filter_stream& stream = call.any_stream();
    if (stream.current_use() == use::reading)
        return;
    call.close(stream_call::phase::output_closed);
    stream.finish(sink);
}

boost::iostreams::stream_offset filter::seek_on(device_link device,
                                                boost::iostreams::stream_offset offset,
                                                std::ios_base::seekdir from, bool reads) {
    using boost::iostreams::stream_offset;
    stream_call call(*this, device);
    filter_stream* const stream = call.open_stream();
    const auto here = static_cast<stream_offset>(stream != nullptr ? stream->position() : 0);
    const stream_offset step = from == std::ios_base::beg && offset >= 0 ? offset - here : offset;
    if (from != std::ios_base::end && step == 0)
        return here;
    if (from != std::ios_base::end && reads && step > 0 &&
        step <= std::numeric_limits<stream_offset>::max() - here &&
        (stream == nullptr || stream->current_use() == use::reading)) {
        call.any_stream().skip(static_cast<std::uint64_t>(step));
        return here + step;
    }
    // The chain has dropped its buffer by now, so going on would skip data in silence.
    const std::ios_base::failure refusal(
        "an aifv filter can only seek forward, while it reads; use aifv::range_source");
    if (stream != nullptr)
        stream->fail(std::make_exception_ptr(refusal));
    throw std::ios_base::failure(refusal);
}

} // namespace aifv::detail
