#include "stream/decode/stream_decoder.hpp"

#include "stream/decode/output_limit.hpp"
#include "support/spans.hpp"

namespace aifv::detail {

/// Recovery and reports go through the stream in order, on the caller's thread.
stream_decoder::engine stream_decoder::engine_for(params settings) {
    settings.match.clear(); // it would be copied at each restart
    if (settings.threads == 1 || settings.recover || settings.on_block)
        return engine(std::in_place_index<0>, std::move(settings));
    return engine(std::in_place_index<1>, settings);
}

stream_decoder::stream_decoder(params settings)
    : memory_(settings.threads), max_output_(settings.max_output),
      may_skip_(!settings.recover && !settings.on_block), skipper_(settings),
      engine_(engine_for(std::move(settings))) {}

void stream_decoder::restart(const input_start& start) {
    produced_ = 0;
    step_.reset();
    restart_engine(start.position);
    if (auto* const threads = std::get_if<parallel_decoder>(&engine_))
        threads->expect_input_at_hand(start.is_at_hand);
    skips_ = may_skip_ && start.skips;
    if (may_skip_ && start.skips) {
        skipper_.restart(start);
        is_outside_times_ = start.skips->is_outside_times;
    }
}

void stream_decoder::restart_engine(std::uint64_t position) {
    std::visit(
        [&](auto& coder) {
            coder.restart(position == 0 ? std::nullopt : std::optional(position));
            coder.count_output(produced_);
        },
        engine_);
    fed_until_ = position;
}

bool stream_decoder::decode(byte_view& in, std::span<std::uint8_t>& out, then ahead) {
    const slab_supply::scope own_memory(&memory_);
    return std::visit([&](auto& coder) { return coder.decode(in, out, ahead); }, engine_);
}

byte_view stream_decoder::take_ready() {
    return std::visit([](auto& coder) { return coder.take_ready(); }, engine_);
}

bool stream_decoder::is_between_streams() const {
    if (const std::optional<bool> known = skips_ ? skipper_.is_between_streams() : std::nullopt)
        return *known;
    return std::visit([](const auto& coder) { return coder.is_between_streams(); }, engine_);
}

/// Flushed lines are gathered, so that a burst of them takes one call of whatever comes next.
std::optional<text_piece> stream_decoder::gather(byte_view& in, then ahead) {
    constexpr std::size_t fair_amount = std::size_t{32} << 10;
    gathered_.clear();
    byte_view text;
    try {
        for (std::span<std::uint8_t> no_room;
             text.size() < fair_amount && !decode(in, no_room, ahead);) {
            text = take_ready();
            if (!gathered_.empty() || text.size() < fair_amount) {
                gathered_.append(text);
                text = gathered_.view();
            }
        }
    } catch (const error&) { // the engine keeps throwing it
        if (text.empty())
            throw;
    }
    produced_ += text.size();
    return text.empty() ? std::nullopt : std::optional(text_piece{text});
}

/// Nothing once the step is done. Its bytes are moved on as they are decoded.
std::optional<text_piece> stream_decoder::follow(skipper::step& step) {
    const bool is_skip = step.is_skip;
    const bool has_enough = step.enough && produced_ > *step.enough && produced_ < step.text_end &&
                            !is_skip && is_outside_times_();
    // Threads must have caught up before a skip, and before a segment can be given up.
    if (fed_until_ && !has_enough) {
        auto piece = gather(step.bytes, is_skip || step.enough ? then::flush : then::more);
        if (piece || !is_skip)
            return piece;
    }
    fed_until_.reset();
    if (step.text_end > max_output_)
        throw over_output_limit(step.position, max_output_);
    const text_piece skipped{
        {}, step.text_end - produced_, is_skip ? step.lines : 0, step.times, !is_skip};
    produced_ = step.text_end;
    step_.reset();
    return skipped.skipped_size == 0 ? std::nullopt : std::optional(skipped);
}

std::optional<text_piece> stream_decoder::next(byte_view& in, then ahead) {
    if (!skips_)
        return gather(in, ahead);
    const slab_supply::scope own_memory(&memory_); // the prefilter's tables are large too
    for (;;) {
        if (std::optional<text_piece> piece = step_ ? follow(*step_) : std::nullopt)
            return piece;
        step_ = skipper_.next(in, ahead);
        if (!step_)
            return fed_until_ ? gather(in, ahead) : std::nullopt;
        if (step_->is_skip)
            continue;
        if (!fed_until_)
            restart_engine(step_->position);
        const std::uint64_t end = step_->position + step_->bytes.size();
        step_->bytes = step_->bytes.last(at_most(step_->bytes.size(), end - fed_until_.value()));
        fed_until_ = end;
    }
}

} // namespace aifv::detail
