#include "stream/parallel_decoder.hpp"

#include "stream/settings.hpp"

namespace aifv::detail {
namespace {

/// Smaller parts are not worth a thread.
constexpr std::uint64_t least_part = std::uint64_t{256} << 10;
/// Only a run of tiny blocks, or damage, gives a part more input than this.
constexpr std::size_t most_input = max_segment_size + 2 * least_part;

} // namespace

void parallel_decoder::part::decode_ahead() noexcept {
    try {
        const auto size = static_cast<std::size_t>(
            std::min<std::uint64_t>(stated_size, max_segment_size + least_part));
        const auto room = in_place.empty() ? std::span(output.prepare(size), size) : in_place;
        std::span<std::uint8_t> out = room;
        try {
            if (drain(out))
                decoder.reset();
        } catch (...) { // the decoder throws it again, after the good bytes have been handed out
        }
        ready = room.first(size - out.size());
    } catch (const std::bad_alloc&) { // nothing is decoded ahead
    }
}

bool parallel_decoder::part::drain(std::span<std::uint8_t>& out) {
    hand_over(ready, out);
    if (!ready.empty() || !decoder)
        return ready.empty();
    byte_view rest = input.view().subspan(input_used);
    const bool done = decoder.value().decode(rest, out, then::flush);
    input_used = input.size() - rest.size();
    if (done) {
        input.clear();
        input_used = 0;
    }
    return done;
}

parallel_decoder::parallel_decoder(unsigned threads)
    : open_(std::make_unique<part>()), workers_(threads) {
    open_->decoder.emplace(params{});
}

bool parallel_decoder::decode(byte_view& in, std::span<std::uint8_t>& out, then next) {
    try {
        return run(in, out, next);
    } catch (...) {
        for (const auto& running : closed_) // they may be writing to `out`
            if (running->worker.valid())
                running->worker.wait();
        throw;
    }
}

bool parallel_decoder::run(byte_view& in, std::span<std::uint8_t>& out, then next) {
    for (;;) {
        // With all input at hand, this call lasts until `out` is full, so threads may write there.
        const bool starved = !damaged_ && !gather(in, next == then::finish ? out : out.first(0));
        const bool all_due = damaged_ || open_->input.size() > most_input ||
                             (starved && (open_is_due_ || next != then::more));
        if (starved && !all_due)
            return true;
        if (!closed_.empty()) {
            part& oldest = *closed_.front();
            if (oldest.worker.valid())
                oldest.worker.get();
            if (!oldest.drain(out))
                return false;
            spare_ = std::move(closed_.front());
            closed_.pop_front();
            continue;
        }
        open_->size_is_exact = false; // some of it is handed out here
        if (!open_->drain(out))
            return false;
        open_is_due_ = false;
        if (damaged_ || (starved && next == then::finish)) {
            damaged_ = true;
            byte_view rest = window_.bytes();
            const bool done = open_->decoder.value().decode(rest, out, then::flush);
            window_.advance(window_.bytes().size() - rest.size());
            return done && open_->decoder.value().decode(in, out, next);
        }
        if (starved)
            return true;
    }
}

/// Moves whole units into parts until the queue is full. Returns false if the input runs out first.
bool parallel_decoder::gather(byte_view& in, std::span<std::uint8_t> lasting) {
    while (open_->input.size() <= most_input) {
        const unit found = parse_unit(window_.bytes());
        if (found.is == unit::type::incomplete) {
            if (!window_.refill(in, found.size))
                return false;
            continue;
        }
        // The first unit goes to the decoder at once unless it is a marker: this may be any file.
        if (found.is != unit::type::marker &&
            (found.is != unit::type::block || window_.offset() == 0)) {
            damaged_ = true;
            break;
        }
        if (found.is == unit::type::marker && found.marker.role != marker_role::end &&
            open_->stated_size >= least_part) {
            if (closed_.size() == workers_.queue_limit())
                break;
            close_part(found, lasting);
        }
        open_->input.append(window_.bytes().first(found.size));
        open_->stated_size += found.is == unit::type::block ? found.block.size : 0;
        open_->size_is_exact =
            open_->size_is_exact && (found.is != unit::type::block || found.block.kind);
        open_is_due_ =
            open_is_due_ || (found.is == unit::type::block ? found.block.flushed
                                                           : found.marker.role == marker_role::end);
        window_.advance(found.size);
    }
    return true;
}

void parallel_decoder::close_part(const unit& found, std::span<std::uint8_t> lasting) {
    for (const auto& earlier : closed_)
        lasting = earlier->in_place.empty() || lasting.empty()
                      ? lasting.first(0)
                      : lasting.subspan(earlier->in_place.size());
    part& whole = *closed_.emplace_back(std::move(open_));
    whole.in_place = lasting.first(
        whole.size_is_exact && whole.stated_size <= lasting.size() ? whole.stated_size : 0);
    whole.input.append(window_.bytes().first(found.size));
    whole.worker = workers_.start([&whole] { whole.decode_ahead(); });
    open_ = spare_ ? std::move(spare_) : std::make_unique<part>();
    open_->stated_size = 0;
    open_->size_is_exact = true;
    open_->decoder.emplace(params{}, window_.offset());
}

} // namespace aifv::detail
