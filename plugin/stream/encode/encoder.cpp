#include <aifv/codec.hpp>

#include <aifv/detail/failure.hpp>

#include "stream/encode/segment_queue.hpp"
#include "stream/settings.hpp"

namespace aifv {

using detail::byte_view;

struct encoder::state {
    explicit state(const params& given)
        : asked(given), settings(detail::settled(given)), memory(settings.threads),
          segments(settings) {}

    /// Codes at most one block. Returns false if there is nothing more to do for this call. `in`
    /// is what is left of `given`.
    bool step(byte_view given, byte_view& in, then next) {
        // A block is cut only once a byte after it has come. So a flush always finds data waiting,
        // and the cut does not depend on how the input was split.
        const std::size_t window = settings.block_size + 1;
        const bool due = next == then::finish || (next == then::flush && !settings.ignore_flush);
        finished = finished && in.empty() && next == then::finish;
        std::size_t taken = 0;
        if (!waiting.empty() || (in.size() < window && !due)) {
            taken = std::min(in.size(), window - waiting.size());
            if (waiting.size() + taken >= detail::least_chunk)
                waiting.reserve(window);
            waiting.append(in.first(taken));
            in = in.subspan(taken);
        }
        const bool is_in_place = waiting.empty();
        const byte_view data = is_in_place ? in : waiting.view();
        const bool whole = data.size() >= window;
        if (whole || (due && !data.empty())) {
            const std::size_t size = whole ? cut(data) : data.size();
            segments.add(coded,
                         {data.first(size), is_in_place ? given : waiting.memory(), !whole,
                          !whole && next == then::finish},
                         is_in_place ? nullptr : &waiting);
            if (is_in_place) {
                in = in.subspan(size);
            } else if (const std::size_t rest = data.size() - size; rest <= taken) {
                in = {in.data() - rest,
                      in.size() + rest}; // so the next block may be coded in place
                waiting.clear();
            } else {
                waiting.assign(data.subspan(size));
            }
            return true;
        }
        if (next != then::finish || std::exchange(finished, true))
            return false;
        segments.finish(coded);
        return true;
    }

    /// Whole lines keep skeletons whole, and let recovery resume at the start of one. Near the end
    /// of a segment they are worth a short block, since a search can skip only segments of whole
    /// lines.
    [[nodiscard]] std::size_t cut(byte_view data) const {
        const std::size_t least =
            segments.room() < 2 * settings.block_size ? 0 : settings.block_size / 2;
        if (settings.model != model::bytes)
            for (std::size_t size = settings.block_size; size > least; --size)
                if (data[size - 1] == '\n')
                    return size;
        return settings.block_size;
    }

    params asked;
    params settings;
    detail::slab_supply memory;
    detail::segment_queue segments;
    detail::input_buffer waiting;
    detail::byte_buffer coded;
    byte_view ready; ///< The part of `coded` not yet handed out.
    bool finished = false;
    std::exception_ptr failure; ///< Lack of memory or threads leaves the models half changed.
};

encoder::encoder(const params& settings) : state_(std::make_unique<state>(settings)) {}
encoder::encoder(encoder&&) noexcept = default;

encoder& encoder::operator=(encoder&& other) noexcept {
    encoder replaced(std::move(other));
    state_.swap(replaced.state_);
    return *this;
}

encoder::~encoder() {
    if (state_ && state_->segments.has_lost_threads())
        std::ignore = state_.release();
}

void encoder::reset() {
    if (state_->segments.has_lost_threads())
        *this = encoder(state_->asked);
    state& self = *state_;
    self.segments.reset();
    self.waiting.clear();
    self.ready = {};
    self.finished = false;
    self.failure = nullptr;
}

progress encoder::encode(std::span<const std::byte> in, std::span<std::byte> out, then next) {
    state& self = *state_;
    if (self.failure)
        std::rethrow_exception(self.failure);
    if (self.segments.has_lost_threads())
        throw std::runtime_error("a forked child cannot go on with a stream that its parent's "
                                 "threads were coding; flush it before the fork");
    const detail::slab_supply::scope own_memory(&self.memory);
    byte_view input = detail::as_view(in);
    std::span<std::uint8_t> room = detail::as_room(out);
    bool done = false;
    try {
        for (detail::hand_over(self.ready, room); self.ready.empty() && !done;
             detail::hand_over(self.ready, room)) {
            self.coded.clear();
            done = !self.step(detail::as_view(in), input, next);
            self.ready = self.coded.view();
        }
    } catch (...) {
        self.failure = detail::current_failure();
        throw;
    }
    return {in.size() - input.size(), out.size() - room.size(), done};
}

} // namespace aifv
