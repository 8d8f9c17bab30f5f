#include "model/text_encoder.hpp"

namespace aifv::detail {
namespace {

constexpr int literal_bits = 5;
constexpr int copy_bits = 8; ///< Besides its distance.
constexpr std::uint32_t max_skip = 64;

} // namespace

text_encoder::copy text_encoder::best_copy(std::uint32_t position, std::uint32_t beat) {
    const std::uint8_t* const here = history_.text.data() + position;
    const auto limit = static_cast<std::uint32_t>(history_.text.size()) - position;
    copy best;
    const auto consider = [&](std::uint32_t distance, std::uint32_t length, int source_bits) {
        const int gain = literal_bits * static_cast<int>(length) - copy_bits - source_bits;
        if (gain > best.gain && length >= min_copy)
            best = {distance, length, gain};
    };
    for (const std::uint32_t distance : history_.distances)
        if (distance <= position && *(here - distance) == *here)
            consider(distance, common_length(here - distance, here, limit), 2);
    finder_.index_until(position);
    finder_.search(position, std::max(beat, best.length), effort_.attempts,
                   [&](std::uint32_t distance, std::uint32_t length) {
                       consider(distance, length, static_cast<int>(std::bit_width(distance)));
                   });
    return best;
}

void text_encoder::encode(symbol_writer& out, std::uint32_t start, text_kind kind) {
    const std::uint8_t* const text = history_.text.data();
    const auto end = static_cast<std::uint32_t>(history_.text.size());
    finder_.attach(history_.text.view());
    context_ = context_at_start;
    std::uint32_t coded = start;
    for (std::uint32_t position = start; position + min_copy <= end;) {
        copy chosen = best_copy(position, 0);
        if (chosen.length == 0) {
            position += 1 + (position - coded) / 256; // hurry through what does not compress
            continue;
        }
        while (chosen.length < effort_.lazy && position + chosen.length < end) {
            const copy later = best_copy(position + 1, chosen.length - 1);
            if (later.gain <= chosen.gain + 2)
                break;
            chosen = later;
            ++position;
        }
        for (; position > std::max(coded, chosen.distance) &&
               text[position - 1] == text[position - 1 - chosen.distance];
             --position)
            ++chosen.length;
        put_literals(out, coded, position);
        coded = position + chosen.length;
        put_copy(out, position, chosen, kind == text_kind::skeleton && coded == end);
        if (chosen.length >
            2 * effort_.indexed_edge) { // the middle of a long copy is findable at its source
            finder_.index_until(position + effort_.indexed_edge);
            finder_.continue_at(coded - effort_.indexed_edge);
        }
        position = coded;
    }
    put_literals(out, coded, end);
    if (kind == text_kind::skeleton)
        history_.skeleton_starts.push_back(start);
}

void text_encoder::put_literals(symbol_writer& out, std::uint32_t first, std::uint32_t last) {
    for (const std::uint8_t literal : history_.text.view().subspan(first, last - first)) {
        out.put(context_, context::text, literal);
        context_ = context_after_literal[literal];
    }
}

void text_encoder::put_copy(symbol_writer& out, std::uint32_t position, copy chosen,
                            bool ends_skeleton) {
    unsigned symbol = text_symbol::copy_to_end;
    if (ends_skeleton)
        out.put(context_, context::text, symbol);
    else
        symbol = out.put_number<length_buckets>(context_, context::text, text_symbol::copy,
                                                chosen.length - min_copy);

    const unsigned where = source_context(symbol, context_);
    const std::uint32_t source = position - chosen.distance;
    const auto& starts = history_.skeleton_starts;
    const auto rank =
        std::ranges::find(history_.distances, chosen.distance) - history_.distances.begin();
    const auto start =
        context_ == context_at_start ? std::ranges::lower_bound(starts, source) : starts.end();
    if (start != starts.end() && *start == source)
        out.put_number<count_buckets>(where, context::source, source_symbol::skeleton,
                                      static_cast<std::uint64_t>(starts.end() - start - 1));
    else if (rank < 3)
        out.put(where, context::source, source_symbol::recent + static_cast<unsigned>(rank));
    else if (source - history_.last_copy_end < max_skip)
        out.put_number<count_buckets>(where, context::source, source_symbol::resume,
                                      source - history_.last_copy_end);
    else
        out.put_number<distance_buckets>(where, context::source, source_symbol::distance,
                                         chosen.distance - 1);
    history_.note_copy(position, chosen.distance, chosen.length);
    context_ = context_after_copy;
    ++copies_;
}

void text_encoder::retract(std::uint32_t start) {
    history_.text.set_size(start);
    history_.forget();
    finder_.continue_at(std::min(finder_.indexed(), start));
}

} // namespace aifv::detail
