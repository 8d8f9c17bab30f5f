#include <aifv/filters.hpp>

#include <aifv/detail/failure.hpp>

#include "errno_keeper.hpp"
#include "sink_refusals.hpp"

#include <system_error>
#include <variant>

namespace aifv::detail {
namespace {

constexpr std::size_t buffer_size = std::size_t{32} << 10;

enum class use : std::uint8_t {
    idle,
    reading,
    writing,
    /// Closing both directions at once must not end a second, empty stream. A chain always flushes
    /// before it closes, which makes the filter idle again.
    just_closed,
};

} // namespace

struct filter::state {
    state(job given_task, params given) : task(given_task), settings(std::move(given)) {}

    void start(use wanted) {
        if (current == wanted) {
            if (failure)
                std::rethrow_exception(failure);
            return;
        }
        current = wanted;
        failure = nullptr;
        unread = {};
        source_ended = coder_starved = unflushed = false;
        position = sent = 0;
        latching([&] {
            if (coder.index() != 0)
                reset_coder();
            else if (task == job::compress)
                coder.emplace<encoder>(settings);
            else
                coder.emplace<decoder>(settings);
            buffer.resize(buffer_size);
        });
    }

    void reset_coder() {
        if (auto* const compressing = std::get_if<encoder>(&coder))
            compressing->reset();
        else if (auto* const decompressing = std::get_if<decoder>(&coder))
            decompressing->reset();
    }

    /// The coder keeps its memory for the next stream, but not its threads.
    void stop() {
        current = use::just_closed;
        reset_coder();
    }

    progress code(std::span<const std::byte> in, std::span<std::byte> out, then next) {
        if (auto* const compressing = std::get_if<encoder>(&coder))
            return compressing->encode(in, out, next);
        return std::get<decoder>(coder).decode(in, out, next);
    }

    /// Runs `step`, and keeps what it throws for every later call.
    template <class Step>
    std::invoke_result_t<Step> latching(Step step) {
        const errno_keeper keeps;
        try {
            return step();
        } catch (...) {
            failure = current_failure();
            throw;
        }
    }

    std::streamsize pull(source_link source, std::span<std::byte> out) {
        for (;;) {
            bool would_block = false;
            if (coder_starved && !source_ended) {
                const std::streamsize got =
                    source.read(source.device, reinterpret_cast<char*>(buffer.data()), buffer_size);
                unread = std::span(buffer).first(
                    static_cast<std::size_t>(std::max<std::streamsize>(got, 0)));
                source_ended = got < 0;
                would_block = got == 0;
            }
            // A compressor does not flush when its source pauses: the bytes would depend on timing.
            const then pause = would_block && task == job::decompress ? then::flush : then::more;
            const progress made = code(unread, out, source_ended ? then::finish : pause);
            unread = unread.subspan(made.consumed);
            coder_starved = made.done;
            position += made.produced;
            if (made.produced != 0 || would_block)
                return static_cast<std::streamsize>(made.produced);
            if (made.done && source_ended)
                return -1;
        }
    }

    void push(sink_link sink, std::span<const std::byte> in, then next) {
        for (progress made; !made.done; in = in.subspan(made.consumed)) {
            if (auto* const decompressing = std::get_if<decoder>(&coder)) {
                made = decompressing->decode(in, {}, next);
                send(sink, decompressing->take_output());
            } else {
                made = code(in, buffer, next);
                send(sink, std::span(buffer).first(made.produced));
            }
        }
        if (next == then::more || !std::exchange(unflushed, false))
            return;
        errno = 0; // a chain swallows the sink's exception, and leaves only this
        if (!guarded([&] { return sink.flush(sink.device); }))
            throw error(error_kind::sink_failed, sent,
                        errno == 0 ? "it could not be flushed"
                                   : std::generic_category().message(errno));
    }

    void send(sink_link sink, std::span<const std::byte> bytes) {
        for (int refusals = 0; !bytes.empty();) {
            const std::streamsize taken = guarded([&] {
                return sink.write(sink.device, reinterpret_cast<const char*>(bytes.data()),
                                  static_cast<std::streamsize>(bytes.size()));
            });
            refusals = taken == 0 ? refusals + 1 : 0;
            if (taken < 0 || refusals == max_refusals)
                throw error(error_kind::sink_failed, sent, "it takes no more bytes");
            bytes = bytes.subspan(static_cast<std::size_t>(taken));
            sent += static_cast<std::uint64_t>(taken);
            unflushed = true;
        }
    }

    template <class Call>
    std::invoke_result_t<Call> guarded(Call call) const {
        try {
            return call();
        } catch (const error&) { // from another of our filters, further down the chain
            throw;
        } catch (const std::exception& cause) {
            std::throw_with_nested(error(error_kind::sink_failed, sent, cause.what()));
        }
    }

    job task;
    params settings;
    use current = use::idle;
    std::variant<std::monostate, encoder, decoder> coder;
    std::exception_ptr failure;
    std::vector<std::byte> buffer;
    std::span<const std::byte> unread;
    bool source_ended = false;
    bool coder_starved = false;
    bool unflushed = false;
    std::uint64_t position = 0; ///< As the filter's user sees it.
    std::uint64_t sent = 0;
};

filter::filter(job task, const params& settings) : state_(std::make_unique<state>(task, settings)) {
    validate(settings);
}

filter::filter(const filter& other)
    : state_(std::make_unique<state>(other.state_->task, other.state_->settings)) {}

filter& filter::operator=(const filter& other) {
    if (this != &other)
        state_ = std::make_unique<state>(other.state_->task, other.state_->settings);
    return *this;
}

filter::~filter() = default;

std::exception_ptr filter::failure() const {
    return state_->failure;
}

std::streamsize filter::read_from(source_link source, char* data, std::streamsize size) {
    state_->start(use::reading);
    if (size <= 0)
        return 0;
    return state_->latching([&] {
        return state_->pull(
            source, std::as_writable_bytes(std::span(data, static_cast<std::size_t>(size))));
    });
}

void filter::write_to(sink_link sink, const char* data, std::streamsize size) {
    state_->start(use::writing);
    state_->latching([&] {
        state_->push(sink, std::as_bytes(std::span(data, static_cast<std::size_t>(size))),
                     then::more);
    });
    state_->position += static_cast<std::uint64_t>(size);
}

void filter::flush_to(sink_link sink) {
    if (state_->current == use::just_closed)
        state_->current = use::idle;
    if (state_->current != use::writing)
        return;
    state_->start(use::writing);
    state_->latching([&] { state_->push(sink, {}, then::flush); });
}

void filter::close_input() {
    if (state_->current == use::reading)
        state_->stop();
}

void filter::close_output(sink_link sink) {
    if (state_->current == use::just_closed || state_->current == use::reading)
        return;
    try {
        state_->start(use::writing);
        state_->latching([&] { state_->push(sink, {}, then::finish); });
    } catch (...) {
        state_->stop();
        throw;
    }
    state_->stop();
}

boost::iostreams::stream_offset filter::tell(bool stays) {
    const bool active = state_->current == use::reading || state_->current == use::writing;
    if (stays)
        return active ? static_cast<boost::iostreams::stream_offset>(state_->position) : 0;
    // The chain has dropped its buffer by now, so going on would skip data in silence.
    const std::ios_base::failure refusal("an aifv filter cannot seek; use aifv::range_source");
    if (active)
        state_->failure = std::make_exception_ptr(refusal);
    throw std::ios_base::failure(refusal);
}

} // namespace aifv::detail
