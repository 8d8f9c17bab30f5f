#include <aifv/codec.hpp>

#include <aifv/detail/failure.hpp>

#include "stream/decode/decoder_access.hpp"
#include "stream/decode/line_search.hpp"
#include "stream/format/stream_end_finder.hpp"
#include "stream/settings.hpp"
#include "support/spans.hpp"

namespace aifv {

struct decoder::state {
    state(const params& settings, std::unique_ptr<detail::restartable_decoder> given)
        : coder(std::move(given)), search(detail::line_search::of(settings)),
          stops_at_end(settings.single_stream), recovers(settings.recover), end(!recovers) {
        if (!coder) {
            auto own = std::make_unique<detail::stream_decoder>(settings);
            direct = search ? nullptr : own.get();
            coder = std::move(own);
        }
        if (search)
            restart(0);
    }

    void restart(std::uint64_t position) {
        detail::input_start start{position};
        if (search)
            search->reset();
        if (search && search->prefilter() != nullptr)
            start.skips = {search->prefilter()};
        coder->restart(start);
        ready = {};
        end = detail::stream_end_finder(!recovers);
        has_ended = false;
        failure = nullptr;
    }

    bool run(detail::byte_view& in, std::span<std::uint8_t>& out, then next) {
        if (direct != nullptr)
            return direct->decode(in, out, next);
        const auto fetch = [&] { return coder->next(in, next); };
        for (detail::hand_over(ready, out); ready.empty(); detail::hand_over(ready, out)) {
            ready = search ? search->next(fetch, next == then::finish)
                           : fetch().value_or(detail::text_piece{}).text;
            if (ready.empty())
                return true;
        }
        return false;
    }

    /// As serial_decoder::decode, but it may also cut the end off `in`.
    bool decode(detail::byte_view& in, std::span<std::uint8_t>& out, then next) {
        if (!stops_at_end) {
            const bool done = run(in, out, next);
            has_ended = done && coder->is_between_streams();
            return done;
        }
        if (has_ended)
            return true;
        const detail::byte_view own = end.limit(in);
        const bool is_last = end.ends_with(own);
        in = own;
        const bool done = run(in, out, is_last ? then::finish : next);
        end.consume(own.size() - in.size());
        has_ended = done && is_last;
        return done;
    }

    std::unique_ptr<detail::restartable_decoder> coder;
    detail::stream_decoder* direct = nullptr; ///< The same, if it can write to the caller's room.
    std::unique_ptr<detail::line_search> search;
    detail::byte_view ready; ///< Otherwise, what is not handed out yet.
    bool stops_at_end;
    bool recovers;
    detail::stream_end_finder end;
    bool has_ended = false;
    std::exception_ptr failure;
};

decoder detail::decoder_access::make(const params& settings,
                                     std::unique_ptr<restartable_decoder> inner) {
    return {{}, std::make_unique<decoder::state>(settings, std::move(inner))};
}

void detail::restart_at(decoder& coder, std::uint64_t position) {
    coder.state_->restart(position);
}

std::size_t detail::input_surely_wanted(const decoder& coder) {
    const decoder::state& self = *coder.state_;
    return self.stops_at_end ? self.end.least_left() : std::numeric_limits<std::size_t>::max();
}

decoder::decoder(const params& settings)
    : state_(std::make_unique<state>(detail::settled(settings), nullptr)) {}
decoder::decoder(detail::decoder_access /*from*/, std::unique_ptr<state> made)
    : state_(std::move(made)) {}
decoder::decoder(decoder&&) noexcept = default;
decoder& decoder::operator=(decoder&&) noexcept = default;
decoder::~decoder() = default;

std::span<const std::byte> decoder::take_output() {
    return std::as_bytes(state_->direct != nullptr ? state_->direct->take_ready()
                                                   : std::exchange(state_->ready, {}));
}

bool decoder::stream_ended() const {
    return state_->has_ended && !state_->failure;
}

void decoder::reset() {
    detail::restart_at(*this, 0);
}

progress decoder::decode(std::span<const std::byte> in, std::span<std::byte> out, then next) {
    state& self = *state_;
    if (self.failure)
        std::rethrow_exception(self.failure);
    detail::byte_view input = detail::as_view(in);
    std::span<std::uint8_t> room = detail::as_room(out);
    bool done = false;
    try {
        done = self.decode(input, room, next);
    } catch (...) {
        self.failure = detail::current_failure();
        if (room.size() == out.size() || !std::current_exception()) // cancellation cannot wait
            throw;
    }
    return {static_cast<std::size_t>(input.data() - detail::as_view(in).data()),
            out.size() - room.size(), done};
}

} // namespace aifv
