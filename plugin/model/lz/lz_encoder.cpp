// The lz model's encoder. Below the top levels it takes the best copy at each position, unless the
// next position has a better one. Plain text is searched through hash chains of all positions.
// Skeletons are searched only where the format lists sources, which is both quicker and cheaper.
//
// Text that is mostly new, such as chat or encoded data, needs a search every few bytes, and gains
// least from it. So the search gets lighter once a segment has had much of that, and it skips ahead
// while it keeps failing.

#include "model/lz/lz_encoder.hpp"

#include "entropy/byte_counter.hpp"
#include "entropy/code_cost.hpp"

namespace aifv::detail {
namespace {

constexpr int literal_bits = 5;
constexpr int copy_bits = 8;   ///< Besides its source.
constexpr int length_bits = 4; ///< The part of that which a copy to an edge saves.
constexpr int word_bits = 2;   ///< Besides its rank.

int width(std::uint32_t number) {
    return static_cast<int>(std::bit_width(number));
}

/// After so many literals and copies in a segment, the search gets lighter.
constexpr std::uint32_t most_thorough_steps = 300'000;

/// About what a literal costs. In a dump of hex digits, few of the many short copies pay.
int literal_bits_in(byte_view text) {
    constexpr std::size_t sample_size = 8192;
    if (text.size() < 2 * sample_size)
        return literal_bits;
    const count_summary sums = summarise(count_bytes(text.subspan(text.size() / 2, sample_size)));
    return std::clamp(static_cast<int>(sums.entropy() / sums.total() * 8 / one_bit + 1) / 8, 3,
                      literal_bits);
}

} // namespace

void lz_encoder::reset(const search_effort& effort, const lz_encoder* origin) {
    effort_ = effort;
    start_from(origin);
    copies_ = copied_from_origin_ = steps_ = misses_ = 0;
    if (effort.priced != pricing::none)
        parser_.get().prices().reset();
}

void lz_encoder::start_from(const lz_encoder* origin) {
    origin_ = origin;
    history_.reset(origin != nullptr ? &origin->history_ : nullptr);
    origin_size_ = static_cast<std::uint32_t>(history_.text.size());
    finders_.dense.reset(effort_.chain_bits, origin != nullptr ? &origin->finders_.dense : nullptr);
    finders_.listed.reset(origin != nullptr ? &origin->finders_.listed : nullptr);
}

void lz_encoder::adopt(const lz_history& decoded) {
    reset({.chain_bits = 22}, nullptr);
    history_ = decoded;
    const auto end = static_cast<std::uint32_t>(history_.text.size());
    history_.sources.for_each(
        [&](std::uint8_t before, std::uint32_t position, std::uint32_t serial) {
            finders_.listed.add(history_.text.data(), end, position, before, serial);
        });
    finders_.dense.attach(history_.text.view());
    finders_.dense.index_until(end);
}

void lz_encoder::retract(std::uint32_t size) {
    history_.text.set_size(size);
    history_.forget();
    finders_.listed.reset(origin_ != nullptr ? &origin_->finders_.listed : nullptr);
    finders_.dense.continue_at(std::min(finders_.dense.indexed(), size));
}

void lz_encoder::encode(symbol_list& out, std::uint32_t start, text_kind kind) {
    context_ = context_at_start;
    kind_ = kind;
    // Prices start as guesses. A dictionary's pairs were made without them.
    constexpr std::size_t least_priced = 16384;
    is_priced_ =
        (origin_ == nullptr || history_.text.size() - origin_size_ >= least_priced) &&
        effort_.priced >= (kind == text_kind::plain ? pricing::plain_text : pricing::all_text);
    coded_ = start;
    before_ = end_mark;
    lighten_if_due();
    if (kind == text_kind::skeleton)
        history_.edges.cover(history_.text.size());
    else
        plain_literal_bits_ = literal_bits_in(history_.text.view().subspan(start));
    if (kind == text_kind::plain || is_priced_)
        finders_.dense.attach(history_.text.view());
    if (is_priced_)
        run_for_cpu([&] { encode_by_price(out); });
    else if (kind == text_kind::plain)
        run_for_cpu([&] { encode_plain(out, static_cast<std::uint32_t>(history_.text.size())); });
    else
        run_for_cpu([&] { encode_skeleton(out); });
}

inline void lz_encoder::lighten_if_due() {
    if (steps_ > most_thorough_steps) {
        effort_.attempts = std::min(effort_.attempts, is_priced_ ? 2 : 3);
        effort_.lazy = 0;
    }
}

inline void lz_encoder::encode_by_price(symbol_list& out) {
    // Pricing gains nothing where there are hardly any copies to choose from.
    constexpr std::uint32_t quick_stretch = 32768;
    const auto size = static_cast<std::uint32_t>(history_.text.size());
    for (bool is_barren = false; coded_ < size; lighten_if_due()) {
        const std::uint32_t start = coded_;
        const std::uint32_t steps = steps_;
        if (is_barren) {
            encode_plain(out, std::min(size, coded_ + quick_stretch));
            is_barren = 8 * (steps_ - steps) > 7 * (coded_ - start);
            continue;
        }
        const auto [copies, end] = parser_->parse(history_, finders_, effort_.attempts,
                                                  {coded_, context_, before_, kind_});
        for (const lz_copy chosen : copies)
            put_copy(out, chosen);
        put_literals_until(out, end);
        is_barren = kind_ == text_kind::plain && coded_ - start >= 1024 &&
                    8 * (steps_ - steps) > 7 * (coded_ - start);
    }
}

inline lz_encoder::candidate lz_encoder::best_plain_copy(std::uint32_t position,
                                                         std::uint32_t beat) {
    const std::uint8_t* const here = history_.text.data() + position;
    const auto limit = static_cast<std::uint32_t>(history_.text.size()) - position;
    candidate best;
    const auto consider = [&](std::uint32_t distance, std::size_t length, int source_bits) {
        const int gain = plain_literal_bits_ * static_cast<int>(length) - copy_bits - source_bits;
        if (gain > best.gain && length >= min_copy)
            best = {{position, distance, static_cast<std::uint32_t>(length)}, gain};
    };
    for (const std::uint32_t distance : history_.copies.distances)
        if (distance <= position && *(here - distance) == *here)
            consider(distance, common_length(here - distance, here, limit), 2);
    finders_.dense.index_until(position);
    finders_.dense.search(position, std::max(beat, best.copy.length), effort_.attempts,
                          [&](std::uint32_t distance, std::uint32_t length) {
                              consider(distance, length, width(distance));
                          });
    return best;
}

inline void lz_encoder::encode_plain(symbol_list& out, std::uint32_t end) {
    const std::uint8_t* const text = history_.text.data();
    for (std::uint32_t position = coded_; position + min_copy <= end;) {
        candidate chosen = best_plain_copy(position, 0);
        if (chosen.gain == 0) {
            // A copy that is skipped into is still found whole, since it is extended backwards.
            position += 1 + std::min(++misses_ / 16, 7U) + (position - coded_) / 256;
            continue;
        }
        misses_ = std::min(misses_, 256U) / 2;
        lighten_if_due();
        lz_copy& copy = chosen.copy;
        while (copy.length < effort_.lazy && copy.position + copy.length < end) {
            const candidate later = best_plain_copy(copy.position + 1, copy.length - 1);
            if (later.gain <= chosen.gain + 2)
                break;
            chosen = later;
        }
        for (; copy.position > std::max(coded_, copy.distance) &&
               text[copy.position - 1] == text[copy.position - 1 - copy.distance];
             --copy.position)
            ++copy.length;
        put_copy(out, copy);
        if (copy.length >
            2 * effort_.indexed_edge) { // index only its ends: the middle is at its source
            finders_.dense.index_until(copy.position + effort_.indexed_edge);
            finders_.dense.continue_at(coded_ - effort_.indexed_edge);
        }
        position = coded_;
    }
    put_literals_until(out, end);
}

inline lz_encoder::candidate lz_encoder::best_skeleton_copy(std::uint32_t position,
                                                            std::uint8_t before,
                                                            std::uint32_t least) const {
    const std::uint8_t* const text = history_.text.data();
    const auto end = static_cast<std::uint32_t>(history_.text.size());
    candidate best;
    const auto consider = [&](lz_copy copy, int source_bits) {
        const bool ends_cheaply = position + copy.length == end ||
                                  history_.edges.is_set(position - copy.distance + copy.length);
        const int gain = literal_bits * static_cast<int>(copy.length) - copy_bits - source_bits +
                         (ends_cheaply ? length_bits : 0);
        if (gain > best.gain)
            best = {copy, gain};
    };
    const auto consider_from = [&](std::uint32_t source, int source_bits) {
        const auto length = static_cast<std::uint32_t>(
            common_length(text + source, text + position, end - position));
        if (length >= min_copy)
            consider({position, position - source, length}, source_bits);
    };
    for (const std::uint32_t distance : history_.copies.distances)
        if (distance <= position && text[position - distance] == text[position])
            consider_from(position - distance, 2);
    // After a word that differs, the line often goes on as its source did.
    const std::uint32_t resumed = history_.copies.last_end;
    if (before != end_mark && resumed + 32 < position) {
        int tries = 2;
        for (std::uint32_t found = places_of_pair(text + resumed, text + position);
             found != 0 && tries-- > 0; found &= found - 1) {
            const auto skip = static_cast<std::uint32_t>(std::countr_zero(found));
            consider_from(resumed + skip, 2 + width(skip));
        }
    }
    finders_.listed.search(text, end, position, before, std::max(least, best.copy.length),
                           2 * effort_.attempts, [&](lz_copy copy) {
                               consider(copy,
                                        1 + width(history_.sources.age_of(before, copy.serial)));
                           });
    if (best.copy.length < sizeof(known_word) && may_start_word(before, text[position])) {
        const found_word word = find_known_word(text + position);
        const int gain = literal_bits * static_cast<int>(word.size) - word_bits -
                         static_cast<int>(word.coded.raw_bits);
        if (gain > best.gain)
            best = {{position, 0, word.size}, gain};
    }
    return best;
}

inline void lz_encoder::encode_skeleton(symbol_list& out) {
    const std::uint8_t* const text = history_.text.data();
    const auto end = static_cast<std::uint32_t>(history_.text.size());
    while (coded_ + min_copy <= end) {
        candidate chosen = best_skeleton_copy(coded_, before_, 0);
        while (chosen.gain != 0 && chosen.copy.length < effort_.lazy &&
               coded_ + chosen.copy.length < end) {
            const candidate later =
                best_skeleton_copy(coded_ + 1, text[coded_], chosen.copy.length);
            if (later.gain <= chosen.gain + 2)
                break;
            put_literals_until(out, coded_ + 1);
            chosen = later;
        }
        if (chosen.gain == 0) {
            // These copies cannot be extended backwards, so only a light search skips ahead.
            const std::uint32_t skipped =
                steps_ > most_thorough_steps ? std::min(++misses_ / 8, 3U) : 0;
            put_literals_until(out, std::min(end, coded_ + 1 + skipped));
        } else {
            misses_ = std::min(misses_, 32U) / 2;
            put_copy(out, chosen.copy);
        }
    }
    put_literals_until(out, end);
}

inline void lz_encoder::put(symbol_list& out, context_choice contexts, bucketed coded) {
    out.put(contexts, coded);
    if (is_priced_)
        parser_->prices().count(contexts.optional, coded.symbol);
}

/// Adds the start of the literal or copy that has just been written to the source lists, and moves
/// on to `end`.
inline void lz_encoder::list_place(std::uint32_t end) {
    const std::uint8_t* const text = history_.text.data();
    if (kind_ == text_kind::skeleton) {
        finders_.listed.add(text, static_cast<std::uint32_t>(history_.text.size()), coded_, before_,
                            history_.sources.add(before_, coded_));
        before_ = text[end - 1];
    }
    coded_ = end;
    ++steps_;
}

inline void lz_encoder::put_literals_until(symbol_list& out, std::uint32_t end) {
    while (coded_ < end) {
        const std::uint8_t literal = history_.text.data()[coded_];
        put(out, either(context_, context::text), {literal});
        context_ = context_after_literal[literal];
        list_place(coded_ + 1);
    }
}

inline void lz_encoder::put_copy(symbol_list& out, lz_copy chosen) {
    put_literals_until(out, chosen.position);
    if (chosen.distance == 0) {
        put(out, either(context_, context::text),
            find_known_word(history_.text.data() + coded_).coded);
        list_place(coded_ + chosen.length);
        context_ = context::text_after_word;
        return;
    }
    const auto put_with = [&](const auto& prices) {
        const bucketed length = length_symbol(history_, chosen, kind_, context_, prices);
        const unsigned where = source_context(length.symbol, context_);
        const bucketed source =
            source_symbol_for(history_, history_.copies, chosen, before_, where, prices);
        put(out, either(context_, context::text), length);
        put(out, either(where, context::source), source);
    };
    if (is_priced_)
        put_with(parser_->prices());
    else
        put_with(usual_prices{});
    history_.copies.note(chosen.position, chosen.distance, chosen.length);
    if (kind_ == text_kind::skeleton) {
        history_.edges.set(chosen.position);
        history_.edges.set(chosen.position + chosen.length);
    }
    list_place(coded_ + chosen.length);
    context_ = context_after_copy;
    ++copies_;
    constexpr std::uint32_t least_telling = 12;
    if (chosen.position - chosen.distance < origin_size_ && chosen.length >= least_telling)
        copied_from_origin_ += chosen.length;
}

} // namespace aifv::detail
