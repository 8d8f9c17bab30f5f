#include "model/dictionary_draft.hpp"

namespace aifv::detail {
namespace {

/// A context that is handed out during a batch serves another column in each, so it gets no pair.
context_choice lasting_contexts(event coded, const unused_contexts& unused) {
    if (unused.include(coded.optional()))
        return only(coded.shared());
    return {unused.include(coded.own()) ? no_own_context : coded.own(), coded.optional(),
            coded.shared()};
}

} // namespace

dictionary_draft::dictionary_draft(dictionary_style style) {
    chooser_.reset(style.model, nullptr);
    blocks_.reset(effort_at(params{}.level), nullptr);
    blocks_.fix_cut(parts_.first_cut = style.line_cut);
    // Until there are pairs, their list is empty.
    bit_writer bits(pairs_.prepare(1));
    bits.put_gamma(0);
    parts_.pairs = {pairs_.data(), bits.bytes()};
}

void dictionary_draft::add(byte_view data) {
    while (!data.empty() && parts_.blocks.size() < max_dictionary_blocks) {
        const model_choice choice = chooser_.choose(data, false);
        data = data.subspan(choice.block.size());
        if (choice.kind == block_kind::run)
            continue;
        byte_buffer& payload = payloads_.emplace_back();
        const block_kind kind = blocks_.encode(choice, payload);
        parts_.blocks.push_back({kind, choice.block.size(), payload.view()});
        for (const symbol_list& lane : blocks_.symbols())
            symbols_[0].append(lane);
    }
}

std::size_t dictionary_draft::payloads_size() const {
    std::size_t size = 0;
    for (const byte_buffer& payload : payloads_)
        size += payload.size();
    return size;
}

void dictionary_draft::rehearse(std::span<const byte_view> batches, novelty of_batches) {
    const auto start = std::make_unique<const origin>(parts_);
    const auto chooser = std::make_unique<model_chooser>();
    const auto coder = std::make_unique<block_encoder>();
    const unused_contexts& unused = start->decoder().log().catalogue.unused();
    symbol_list& all = symbols_[of_batches == novelty::unseen ? 1 : 0];
    for (const byte_view batch : batches) {
        chooser->reset(model::automatic, &start->chooser());
        const model_choice choice = chooser->choose(batch, false);
        if (choice.kind == block_kind::run)
            continue;
        coder->reset(effort_at(params{}.level), &start->encoder());
        coder->rehearse(choice);
        for (const symbol_list& lane : coder->symbols()) {
            for (const event coded : lane.events())
                all.put(lasting_contexts(coded, unused), coded.symbol());
            for (const raw_field field : lane.raw_fields())
                all.put_raw(field.value(), field.bits());
        }
    }
}

const dictionary_parts& dictionary_draft::finish() {
    // Data drifts away from its sample, so the pairs expect more escapes than that has had.
    writer_.reset({.least_gain = 60, .escape_share = 24}, nullptr);
    writer_.plan(symbols_);
    bit_writer bits(pairs_.prepare(writer_.bound({})));
    writer_.write_pairs(bits, any_context);
    parts_.pairs = {pairs_.data(), bits.bytes()};
    return parts_;
}

std::size_t dictionary_draft::cost() const {
    const std::span<const symbol_list> unseen = std::span(symbols_).last(1);
    byte_buffer payload;
    bit_writer bits(payload.prepare(writer_.bound(unseen)));
    writer_.write_lane(bits, unseen[0], 0);
    symbol_writer::write_raw_fields(bits, unseen);
    return bits.bytes();
}

} // namespace aifv::detail
