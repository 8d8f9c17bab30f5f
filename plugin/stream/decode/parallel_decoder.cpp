#include "stream/decode/parallel_decoder.hpp"

#include "stream/settings.hpp"

namespace aifv::detail {
namespace {

/// A job with more input than this is left to the caller's thread, which bounds the memory.
constexpr std::size_t most_input = max_segment_size + 2 * least_chunk;

struct feed {
    byte_view input;
    byte_view decoded{}; ///< Did not fit in the last chunk.
};

/// Fills one chunk. A block of about a chunk's size is not copied: its memory becomes the chunk.
void fill(chunk_queue::chunk& next, serial_decoder& decoder, feed& source,
          std::span<std::uint8_t> in_place) {
    const auto room =
        in_place.empty() ? std::span(next.memory.prepare(chunk_size), chunk_size) : in_place;
    std::span<std::uint8_t> out = room;
    next.is_last = !in_place.empty() && decoder.decode(source.input, out, then::flush);
    while (in_place.empty() && !next.is_last) {
        const bool suits_chunk =
            2 * source.decoded.size() > chunk_size && source.decoded.size() <= chunk_size;
        if (suits_chunk && out.size() != room.size())
            break;
        // Chunks are budgeted by number, so none may take over the room of a far larger block.
        if (suits_chunk && decoder.trade_memory(source.decoded, next.memory, 2 * chunk_size)) {
            next.data = std::exchange(source.decoded, {});
            return;
        }
        hand_over(source.decoded, out);
        if (!source.decoded.empty())
            break;
        std::span<std::uint8_t> no_room;
        next.is_last = decoder.decode(source.input, no_room, then::flush);
        source.decoded = decoder.take_ready();
    }
    next.data = room.first(room.size() - out.size());
}

} // namespace

void parallel_decoder::job::begin_at(std::optional<std::uint64_t> offset) {
    start = offset;
    input.clear();
    stated_size = 0;
    size_is_exact = true;
    is_due = false;
}

void parallel_decoder::decode_ahead(job& whole) noexcept {
    chunk_queue::chunks lent;
    try {
        auto decoder = decoders_.borrow(settings_);
        decoder->restart(whole.start);
        for (feed source{whole.input.view()}; !(lent = chunks_.borrow(whole.output)).empty();) {
            chunk_queue::chunk& next = lent.front();
            fill(next, *decoder, source, whole.in_place);
            if (next.is_last) {
                decoder.reset();
                return chunks_.deliver(whole.output, lent);
            }
            if (!whole.in_place.empty())
                break;
            chunks_.deliver(whole.output, lent);
        }
    } catch (const std::exception&) { // the caller's thread will meet it too, in its turn
    }
    chunks_.fail(whole.output, lent);
}

parallel_decoder::parallel_decoder(const params& settings, std::optional<std::uint64_t> resume_at)
    : settings_{.max_output = settings.max_output, .dictionary = settings.dictionary},
      window_(resume_at.value_or(0)), open_(std::make_unique<job>()), threads_(settings.threads) {
    open_->start = resume_at;
}

void parallel_decoder::restart(std::optional<std::uint64_t> resume_at) {
    stop_threads();
    for (; !closed_.empty(); closed_.pop_front())
        spare_.push_back(std::move(closed_.front()));
    serial_.reset();
    input_window fresh(resume_at.value_or(0));
    fresh.take_memory_of(window_);
    window_ = std::move(fresh);
    open_->begin_at(resume_at);
    ready_ = {};
    produced_ = handed_out_ = serial_used_ = 0;
    state_ = state::collecting;
}

bool parallel_decoder::decode(byte_view& in, std::span<std::uint8_t>& out, then next) {
    if (threads_.has_lost_threads())
        stop_threads();
    try {
        const bool is_done = run(in, out, next);
        if (is_done && next == then::finish)
            threads_.retire();
        return is_done;
    } catch (...) {
        stop_threads(); // they may be writing to `out`
        throw;
    }
}

void parallel_decoder::stop_threads() {
    if (threads_.has_lost_threads()) {
        abandon(chunks_);
        for (const auto& stopped : closed_) {
            abandon(stopped->output);
            stopped->has_thread = false;
        }
    }
    chunks_.stop();
    threads_.retire();
    chunks_.resume();
    for (const auto& stopped : closed_)
        chunks_.clear(stopped->output);
}

bool parallel_decoder::run(byte_view& in, std::span<std::uint8_t>& out, then next) {
    for (;;) {
        hand_over(ready_, out);
        if (!ready_.empty())
            return false;
        // With all input at hand, this call lasts until `out` is full, so threads may write there.
        const bool starved =
            !has_met_damage() && !gather(in, next == then::finish ? out : out.first(0));
        if (starved && (is_input_at_hand_ || !has_due_job()) && next == then::more)
            return true;
        if (!closed_.empty()) {
            take_oldest();
            continue;
        }
        // Flushed data is handed out even if more input is promised.
        if (!decode_open_job(out))
            return false;
        open_->is_due = false;
        if (starved && next == then::finish)
            state_ = state::serial; // it knows best whether the input may end here
        if (state_ == state::serial) {
            byte_view rest = window_.bytes();
            const bool done = serial_->decode(rest, out, then::more);
            window_.advance(window_.bytes().size() - rest.size());
            return done && serial_->decode(in, out, next);
        }
        if (starved)
            return true;
    }
}

/// Moves whole units into jobs until something must be handed out first. Returns false if the
/// input runs out before that.
bool parallel_decoder::gather(byte_view& in, std::span<std::uint8_t> lasting) {
    while (open_->input.size() <= most_input) {
        const unit found = parse_unit(window_.bytes());
        // The first bytes go to the decoder at once unless they are a marker: this may be any file.
        if ((window_.offset() == 0 && !could_be_marker(window_.bytes())) ||
            found.is == unit::type::invalid || found.is == unit::type::unsupported) {
            state_ = is_on_callers_thread() ? state::serial : state::falling_back;
            break;
        }
        if (found.is == unit::type::incomplete) {
            if (!window_.refill(in, found.size))
                return false;
            continue;
        }
        const bool is_block = found.is == unit::type::block;
        const bool ends_stream = !is_block && found.marker.role == marker_role::end;
        open_->is_due = open_->is_due || ends_stream;
        // A stream's only job is better off on the caller's thread.
        if (!is_block && open_->stated_size >= least_chunk && (!ends_stream || !closed_.empty())) {
            if (!can_close_job(found))
                break;
            close_job(found, lasting);
        }
        open_->input.append(window_.bytes().first(found.size));
        open_->stated_size += is_block ? found.block.size : 0;
        open_->size_is_exact = open_->size_is_exact && (is_block ? found.block.kind.has_value()
                                                                 : !found.marker.message_size);
        open_->is_due = open_->is_due || (is_block && found.block.flushed);
        window_.advance(found.size);
    }
    return true;
}

/// Returns false if the caller must first take some output.
bool parallel_decoder::can_close_job(const unit& marker) {
    if (state_ == state::collecting)
        return closed_.size() < threads_.queue_limit();
    if (std::exchange(state_, state::finishing) == state::streaming)
        open_->input.append(window_.bytes().first(marker.size));
    return open_->input.empty();
}

/// `lasting` is output that stays in place until the threads are done, or empty.
void parallel_decoder::close_job(const unit& found, std::span<std::uint8_t> lasting) {
    if (std::exchange(state_, state::collecting) == state::finishing) {
        produced_ = serial_->produced();
        serial_.reset();
    } else {
        for (const auto& earlier : closed_)
            lasting = earlier->in_place.empty() || lasting.empty()
                          ? lasting.first(0)
                          : lasting.subspan(earlier->in_place.size());
        if (spare_.empty())
            spare_.push_back(std::make_unique<job>());
        job& whole = *closed_.emplace_back(std::move(open_));
        open_ = std::move(spare_.back());
        spare_.pop_back();
        const bool fits = whole.size_is_exact && whole.stated_size <= lasting.size();
        whole.in_place = lasting.first(fits ? static_cast<std::size_t>(whole.stated_size) : 0);
        whole.input.append(window_.bytes().first(found.size));
        whole.last_marker_size = found.size;
        chunks_.clear(whole.output);
        chunks_.allow(chunk_budget(threads_.size(),
                                   std::min<std::uint64_t>(whole.stated_size, long_segment_size)));
        whole.has_thread = threads_.start([this, &whole] { decode_ahead(whole); });
    }
    open_->begin_at(window_.offset());
}

bool parallel_decoder::has_due_job() const {
    return open_->is_due || std::ranges::any_of(closed_, &job::is_due);
}

void parallel_decoder::take_oldest() {
    job& oldest = *closed_.front();
    spare_.reserve(spare_.size() + 1);
    const chunk_queue::chunk* const next =
        oldest.has_thread ? chunks_.take(oldest.output) : nullptr;
    if (next == nullptr || handed_out_ + next->data.size() > settings_.max_output - produced_)
        return give_up_threads();
    ready_ = next->data;
    handed_out_ += ready_.size();
    if (!next->is_last)
        return;
    produced_ += std::exchange(handed_out_, 0);
    spare_.push_back(std::move(closed_.front()));
    closed_.pop_front();
}

/// Joins all jobs into the open one.
void parallel_decoder::give_up_threads() {
    stop_threads();
    std::unique_ptr<job> joined = std::make_unique<job>();
    joined->begin_at(closed_.front()->start);
    for (; !closed_.empty(); closed_.pop_front()) {
        const byte_view input = closed_.front()->input.view();
        joined->input.append(input.first(input.size() - closed_.front()->last_marker_size));
    }
    joined->input.append(open_->input.view());
    open_ = std::move(joined);
    state_ = state::falling_back;
}

/// Returns whether it has handed out all that the open job holds so far.
bool parallel_decoder::decode_open_job(std::span<std::uint8_t>& out) {
    if (!is_on_callers_thread()) {
        serial_ = decoders_.borrow(settings_);
        state_ = state_ == state::collecting ? state::streaming : state::serial;
        serial_->restart(open_->start);
        serial_->count_output(produced_);
    }
    byte_view rest = open_->input.view().subspan(serial_used_);
    while (handed_out_ != 0) { // a thread has delivered this much already
        std::span<std::uint8_t> no_room;
        serial_->decode(rest, no_room, then::more);
        const byte_view again = serial_->take_ready();
        ready_ = again.subspan(at_most(again.size(), handed_out_));
        handed_out_ -= again.size() - ready_.size();
    }
    hand_over(ready_, out);
    const bool done = ready_.empty() && serial_->decode(rest, out, then::more);
    serial_used_ = done ? 0 : open_->input.size() - rest.size();
    if (done)
        open_->input.clear();
    return done;
}

} // namespace aifv::detail
