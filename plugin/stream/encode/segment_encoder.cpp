#include "stream/encode/segment_encoder.hpp"

#include "stream/format/summary_format.hpp"

namespace aifv::detail {

void block_framer::write(byte_buffer& out, block_kind kind, byte_view data, byte_view payload,
                         bool flushed) {
    const std::size_t start = out.size();
    const std::uint64_t seed = checks_.seed_for(data);
    block_header header{kind, flushed, {}, data.size(), payload.size()};
    if (flushed && kind == last_kind_ && tells_own_size(kind) &&
        payload.size() <= max_brief_payload && data.size() <= max_brief_block)
        header.kind.reset();
    last_kind_ = kind;

    out.prepare(payload.size() + 32);
    for (;;) {
        write_block_header(out, header);
        out.append(payload);
        if (header.mask)
            toggle_mask({out.data() + out.size() - payload.size(), payload.size()}, *header.mask);
        const std::uint64_t hash = hash_bytes(out.view().subspan(start), seed);
        store(out.extend(check_size), static_cast<std::uint32_t>(hash));
        if (const byte_view frame = out.view().subspan(start); find_magic(frame) == frame.size())
            return checks_.add(data, frame, hash);
        // The key depends on the payload, so no input can be made to defeat every key in turn.
        header.kind = kind;
        header.mask = static_cast<std::uint32_t>(hash);
        out.set_size(start);
    }
}

void segment_encoder::start(const params& settings, const marker& opening, const origin* origin) {
    const std::uint64_t offset = opening.offset;
    repeats_.reset(settings.model != model::bytes && settings.model != model::lz, offset == 0,
                   origin != nullptr ? &origin->decoder() : nullptr);
    chooser_.reset(settings.model, origin != nullptr ? &origin->chooser() : nullptr);
    blocks_.reset(effort_at(settings.level), origin != nullptr ? &origin->encoder() : nullptr);
    framer_ = block_framer(opening);
    summary_.reset();
    is_summarised_ = settings.model != model::bytes && effort_at(settings.level).summarises;
    long_size_ = offset != 0 ? 0 : std::min(settings.segment_size, max_segment_size) / 2;
    puts_off_ = true;
    put_off_ends_.clear();
    size_ = coded_size_ = flushes_ = 0;
}

/// A file of one short segment is soon read, and there a summary would be a notable part. But a log
/// that is flushed may be one of many rotated files.
bool segment_encoder::is_worth_summary() const {
    return size_ >= long_size_ || flushes_ >= 2;
}

/// While it is open whether there is to be a summary, the work is put off if the data is kept. It
/// is then done block by block all the same, so the result does not depend on what was kept.
void segment_encoder::summarise(byte_view data) {
    const byte_view kept = repeats_.kept_start();
    puts_off_ = puts_off_ && !is_worth_summary() &&
                kept.size() == (put_off_ends_.empty() ? 0 : put_off_ends_.back()) + data.size();
    if (puts_off_)
        return put_off_ends_.push_back(kept.size());
    for (std::size_t start = 0; const std::size_t end : put_off_ends_)
        summary_.add(kept.first(end).subspan(std::exchange(start, end)));
    put_off_ends_.clear();
    summary_.add(data);
}

void segment_encoder::add_summary(byte_buffer& out) {
    if (!is_summarised_ || size_ < summariser::least_size || !is_worth_summary())
        return;
    payload_.clear();
    write_summary(payload_, summary_.finish(coded_size_ / 128));
    framer_.write(out, block_kind::repeat, {}, payload_.view(), false);
}

void segment_encoder::add(byte_buffer& out, block_input input) {
    if (input.data.empty())
        return add_summary(out);
    size_ += input.data.size();
    flushes_ += input.flushed ? 1 : 0;
    if (input.ends_stream && !is_worth_summary())
        is_summarised_ = false;
    repeats_.start(input.data);
    for (byte_view data = input.data; !data.empty();) {
        const repeat_encoder::repeat found = repeats_.next();
        add_modelled(out, {data.first(found.start), input.memory, input.flushed && found.size == 0},
                     2 * found.size > found.start);
        data = data.subspan(found.start);
        if (found.size != 0 && repeats_.is_allowed()) {
            payload_.clear();
            found.source.write(payload_);
            write(out, block_kind::repeat, data.first(found.size),
                  input.flushed && found.size == data.size());
            data = data.subspan(found.size);
        }
    }
}

void segment_encoder::write(byte_buffer& out, block_kind kind, byte_view data, bool flushed) {
    framer_.write(out, kind, data, payload_.view(), flushed);
    repeats_.note(kind, payload_.view(), data);
    coded_size_ += payload_.size();
    // Binary data has no lines to tell of.
    is_summarised_ = is_summarised_ && kind != block_kind::bytes &&
                     (kind != block_kind::stored || data.size() < max_brief_block);
    if (is_summarised_)
        summarise(data);
}

void segment_encoder::add_modelled(byte_buffer& out, block_input input, bool precedes_long_repeat) {
    for (byte_view data = input.data; !data.empty();) {
        const auto before = static_cast<std::size_t>(data.data() - input.memory.data());
        const bool has_margins =
            before >= block_input::margin &&
            input.memory.size() - before - data.size() >= block_input::margin &&
            (input.memory[before - 1] == '\n' || input.memory[before - 1] == 0);
        model_choice choice = chooser_.choose(data, has_margins);
        if (precedes_long_repeat) // none may follow a block of bytes
            choice.may_be_bytes = false;
        data = data.subspan(choice.block.size());
        payload_.clear();
        const block_kind kind = blocks_.encode(choice, payload_);
        write(out, kind, choice.block, input.flushed && data.empty());
    }
}

} // namespace aifv::detail
