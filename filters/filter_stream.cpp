#include "filter_stream.hpp"

#include <aifv/detail/failure.hpp>

#include "sink_refusals.hpp"
#include "support/errno_keeper.hpp"

#include <array>
#include <system_error>

namespace aifv::detail {
namespace {

constexpr std::size_t buffer_size = std::size_t{32} << 10;

bool tells_of_failed_write(int code) {
#ifdef EDQUOT
    if (code == EDQUOT)
        return true;
#endif
    return code == ENOSPC || code == EFBIG || code == EIO || code == EPIPE;
}

/// Whether a source has thrown only because it has nothing yet. Boost's devices leave the cause in
/// errno. After any other kind of exception, that may be from some earlier call.
bool tells_of_waiting(const std::exception& cause, int code) {
    const auto* const system = dynamic_cast<const std::system_error*>(&cause);
    const bool has_errno = dynamic_cast<const std::ios_base::failure*>(&cause) != nullptr;
    return std::ranges::any_of(std::array{std::errc::resource_unavailable_try_again,
                                          std::errc::operation_would_block, std::errc::interrupted},
                               [&](std::errc waiting) {
                                   return (has_errno && code == static_cast<int>(waiting)) ||
                                          (system != nullptr && system->code() == waiting);
                               });
}

} // namespace

template <class Step>
std::invoke_result_t<Step> filter_stream::keeping_failure(Step step) {
    const errno_keeper keeps;
    try {
        return step();
    } catch (...) {
        failure_ = current_failure();
        throw;
    }
}

template <class Call>
std::invoke_result_t<Call> filter_stream::call_sink(Call call) const {
    try {
        return call();
    } catch (const error&) { // from another of our filters, further down the chain
        throw;
    } catch (const std::exception& cause) {
        std::throw_with_nested(error(error_kind::sink_failed, sent_, cause.what()));
    }
}

void filter_stream::start(use wanted) {
    if (use_ == wanted) {
        if (failure_)
            std::rethrow_exception(failure_);
        return;
    }
    if (use_ == use::writing && !failure_)
        throw std::logic_error("a filter that has been written to must be closed before it reads");
    stop();
    use_ = wanted;
    failure_ = source_failure_ = nullptr;
    unread_ = {};
    source_has_ended_ = coder_needs_input_ = is_unflushed_ = false;
    position_ = to_skip_ = sent_ = 0;
    keeping_failure([&] {
        if (coder_.index() == 0 && job_.make_decoder == nullptr)
            coder_.emplace<encoder>(*settings_);
        else if (coder_.index() == 0)
            coder_.emplace<decoder>(job_.make_decoder(*settings_));
        buffer_.resize(buffer_size);
    });
}

void filter_stream::stop() {
    if (std::exchange(use_, use::idle) == use::idle)
        return;
    if (auto* const compressing = std::get_if<encoder>(&coder_))
        compressing->reset();
    else if (auto* const decompressing = std::get_if<decoder>(&coder_))
        decompressing->reset();
}

progress filter_stream::code(std::span<const std::byte> in, std::span<std::byte> out, then next) {
    if (auto* const compressing = std::get_if<encoder>(&coder_))
        return compressing->encode(in, out, next);
    return std::get<decoder>(coder_).decode(in, out, next);
}

std::streamsize filter_stream::read(source_link source, std::span<std::byte> out) {
    start(use::reading);
    // Boost's own filters answer so, and its restrict() ends a stream by asking for nothing.
    if (out.empty())
        return -1;
    source_failure_ = nullptr;
    const std::streamsize size = keeping_failure([&] {
        while (to_skip_ != 0) {
            const std::streamsize skipped = pull(
                source,
                out.first(static_cast<std::size_t>(std::min<std::uint64_t>(out.size(), to_skip_))));
            if (skipped <= 0)
                return skipped;
            to_skip_ -= static_cast<std::uint64_t>(skipped);
        }
        return pull(source, out);
    });
    if (source_failure_ && size == 0)
        std::rethrow_exception(source_failure_);
    source_failure_ = nullptr;
    return size;
}

void filter_stream::skip(std::uint64_t size) {
    start(use::reading);
    to_skip_ += size;
}

/// Returns false if the source would block.
bool filter_stream::refill(source_link source) {
    const auto* const decompressing = std::get_if<decoder>(&coder_);
    const std::size_t wanted = decompressing != nullptr
                                   ? std::min(buffer_size, input_surely_wanted(*decompressing))
                                   : buffer_size;
    std::streamsize got = 0;
    errno = 0;
    try {
        got = wanted == 0 ? -1
                          : source.read(source.device, reinterpret_cast<char*>(buffer_.data()),
                                        static_cast<std::streamsize>(wanted));
    } catch (const std::exception& cause) {
        if (!tells_of_waiting(cause, errno))
            throw;
        source_failure_ = std::current_exception();
    }
    unread_ = std::span(buffer_).first(static_cast<std::size_t>(std::max<std::streamsize>(got, 0)));
    source_has_ended_ = got < 0;
    return got != 0;
}

std::streamsize filter_stream::pull(source_link source, std::span<std::byte> out) {
    for (;;) {
        const bool would_block = coder_needs_input_ && !source_has_ended_ && !refill(source);
        // A compressor does not flush when its source pauses: the bytes would depend on timing.
        const then pause = would_block && job_.make_decoder != nullptr ? then::flush : then::more;
        const progress made = code(unread_, out, source_has_ended_ ? then::finish : pause);
        unread_ = unread_.subspan(made.consumed);
        coder_needs_input_ = made.done;
        position_ += made.produced;
        if (made.produced != 0 || would_block)
            return static_cast<std::streamsize>(made.produced);
        if (made.done && source_has_ended_)
            return -1;
    }
}

std::size_t filter_stream::write(sink_link sink, std::span<const std::byte> in) {
    start(use::writing);
    return keeping_failure([&] {
        const std::size_t taken = push(sink, in, then::more);
        if (taken == 0 && !in.empty()) // Boost would offer the rest for ever, or drop it
            throw error(error_kind::corrupt, position_,
                        "other data follows the end of a single stream");
        position_ += taken;
        return taken;
    });
}

void filter_stream::flush(sink_link sink) {
    start(use::writing);
    keeping_failure([&] { return push(sink, {}, then::flush); });
}

void filter_stream::finish(sink_link sink) {
    start(use::writing);
    keeping_failure([&] { return push(sink, {}, then::finish); });
}

/// Returns how much of `in` the coder has taken.
std::size_t filter_stream::push(sink_link sink, std::span<const std::byte> in, then next) {
    std::size_t taken = 0;
    for (progress made; !made.done; taken += made.consumed) {
        if (auto* const decompressing = std::get_if<decoder>(&coder_)) {
            made = decompressing->decode(in.subspan(taken), {}, next);
            send(sink, decompressing->take_output());
        } else {
            made = code(in.subspan(taken), buffer_, next);
            send(sink, std::span(buffer_).first(made.produced));
        }
    }
    if (next != then::more && std::exchange(is_unflushed_, false))
        flush_sink(sink);
    return taken;
}

void filter_stream::send(sink_link sink, std::span<const std::byte> bytes) {
    // A sink that confirms a flush with nothing to do is one whose later silence means failure.
    if (sent_ == 0 && !bytes.empty())
        sink_confirms_flushes_ = !sink.may_leave_unconfirmed || call_sink([&] {
                                                                    return sink.flush(sink.device);
                                                                }) == flush_result::done;
    for (int refusals = 0; !bytes.empty();) {
        const std::streamsize taken = call_sink([&] {
            return sink.write(sink.device, reinterpret_cast<const char*>(bytes.data()),
                              static_cast<std::streamsize>(bytes.size()));
        });
        refusals = taken == 0 ? refusals + 1 : 0;
        if (taken < 0 || refusals == max_refusals)
            throw error(error_kind::sink_failed, sent_, "it takes no more bytes");
        bytes = bytes.subspan(static_cast<std::size_t>(taken));
        sent_ += static_cast<std::uint64_t>(taken);
        is_unflushed_ = true;
    }
}

void filter_stream::flush_sink(sink_link sink) {
    errno = 0; // a chain swallows the sink's exception, and leaves only this
    const flush_result result = call_sink([&] { return sink.flush(sink.device); });
    const int code = errno;
    if (result == flush_result::failed || (result == flush_result::unconfirmed &&
                                           (sink_confirms_flushes_ || tells_of_failed_write(code))))
        throw error(error_kind::sink_failed, sent_,
                    code == 0 ? "it could not be flushed" : std::generic_category().message(code));
}

} // namespace aifv::detail
