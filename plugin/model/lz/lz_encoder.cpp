#include "model/lz/lz_encoder.hpp"

namespace aifv::detail {
namespace {

constexpr int literal_bits = 5;
constexpr int copy_bits = 8; ///< Besides its distance.

} // namespace

lz_encoder::copy lz_encoder::best_copy(std::uint32_t position, std::uint32_t beat) {
    const std::uint8_t* const here = history_.text.data() + position;
    const auto limit = static_cast<std::uint32_t>(history_.text.size()) - position;
    copy best;
    const auto consider = [&](std::uint32_t distance, std::uint32_t length, int source_bits) {
        const int gain = literal_bits * static_cast<int>(length) - copy_bits - source_bits;
        if (gain > best.gain && length >= min_copy)
            best = {distance, length, gain};
    };
    for (const std::uint32_t distance : history_.copies.distances)
        if (distance <= position && *(here - distance) == *here)
            consider(distance, common_length(here - distance, here, limit), 2);
    finder_.index_until(position);
    finder_.search(position, std::max(beat, best.length), effort_.attempts,
                   [&](std::uint32_t distance, std::uint32_t length) {
                       consider(distance, length, static_cast<int>(std::bit_width(distance)));
                   });
    return best;
}

void lz_encoder::encode(symbol_writer& out, std::uint32_t start, text_kind kind) {
    finder_.attach(history_.text.view());
    context_ = context_at_start;
    kind_ = kind;
    coded_ = start;
    if (parser_)
        encode_by_price(out, start);
    else
        encode_greedily(out, start);
    if (kind == text_kind::skeleton)
        history_.skeleton_starts.push_back(start);
}

void lz_encoder::encode_by_price(symbol_writer& out, std::uint32_t start) {
    for (; start < history_.text.size(); start = coded_) {
        const auto [copies, end] =
            parser_->parse(history_, finder_, effort_.attempts, start, context_, kind_);
        for (const lz_copy chosen : copies)
            put_copy(out, chosen);
        put_literals_until(out, end);
    }
}

void lz_encoder::encode_greedily(symbol_writer& out, std::uint32_t start) {
    const std::uint8_t* const text = history_.text.data();
    const auto end = static_cast<std::uint32_t>(history_.text.size());
    for (std::uint32_t position = start; position + min_copy <= end;) {
        copy chosen = best_copy(position, 0);
        if (chosen.length == 0) {
            position += 1 + (position - coded_) / 256; // hurry through what does not compress
            continue;
        }
        while (chosen.length < effort_.lazy && position + chosen.length < end) {
            const copy later = best_copy(position + 1, chosen.length - 1);
            if (later.gain <= chosen.gain + 2)
                break;
            chosen = later;
            ++position;
        }
        for (; position > std::max(coded_, chosen.distance) &&
               text[position - 1] == text[position - 1 - chosen.distance];
             --position)
            ++chosen.length;
        put_copy(out, {position, chosen.distance, chosen.length});
        if (chosen.length > 2 * effort_.indexed_edge) { // its middle is findable at its source
            finder_.index_until(position + effort_.indexed_edge);
            finder_.continue_at(coded_ - effort_.indexed_edge);
        }
        position = coded_;
    }
    put_literals_until(out, end);
}

inline void lz_encoder::put(symbol_writer& out, context_choice contexts, bucketed coded) {
    out.put(contexts.optional, contexts.shared, coded.symbol);
    if (coded.raw_bits != 0)
        out.put_raw(coded.number, coded.raw_bits);
    if (parser_)
        parser_->prices().count(contexts.optional, coded.symbol);
}

void lz_encoder::put_literals_until(symbol_writer& out, std::uint32_t end) {
    for (const std::uint8_t literal : history_.text.view().subspan(coded_, end - coded_)) {
        put(out, {context_, context::text}, {literal});
        context_ = context_after_literal[literal];
    }
    coded_ = end;
}

void lz_encoder::put_copy(symbol_writer& out, lz_copy chosen) {
    put_literals_until(out, chosen.position);
    coded_ += chosen.length;
    const bucketed length = length_symbol(chosen.length, kind_ == text_kind::skeleton &&
                                                             coded_ == history_.text.size());
    put(out, {context_, context::text}, length);
    put(out, {source_context(length.symbol, context_), context::source},
        source_symbol_for(history_, history_.copies, chosen, context_));
    history_.copies.note(chosen.position, chosen.distance, chosen.length);
    context_ = context_after_copy;
    ++copies_;
}

void lz_encoder::retract(std::uint32_t start) {
    history_.text.set_size(start);
    history_.forget();
    finder_.continue_at(std::min(finder_.indexed(), start));
}

} // namespace aifv::detail
