#pragma once

// The symbols for a copy, shared by the parsers that price them and the encoder that writes them.

#include "model/lz/history.hpp"
#include "model/lz/word_finder.hpp"

namespace aifv::detail {

inline constexpr std::uint32_t not_listed = ~std::uint32_t{0};
inline constexpr std::uint32_t max_skip = 64; ///< From the end of the last copy.

struct lz_copy {
    std::uint32_t position = 0;
    std::uint32_t distance = 0; ///< Zero for a known word.
    std::uint32_t length = 0;
    std::uint32_t serial = not_listed; ///< Of its source, in the list of the byte before it.
};

/// A bit for each of 32 places from `text` on where the two bytes at `wanted` stand.
AIFV_ALWAYS_INLINE std::uint32_t places_of_pair(const std::uint8_t* text,
                                                const std::uint8_t* wanted) {
    return places_of(text, wanted[0]) & places_of(text + 1, wanted[1]);
}

/// Prices are in sixteenths of a bit.
inline constexpr std::uint32_t bit_price = 16;

/// What symbols usually cost, for parsers that keep no prices.
struct usual_prices {
    static std::uint32_t of(unsigned context, bucketed coded) {
        return bit_price * (bits_of(context, coded.symbol) + coded.raw_bits);
    }

private:
    static unsigned bits_of(unsigned context, unsigned symbol) {
        if (context - context::source_for >= context::source_classes)
            return symbol < text_symbol::copy_to_edge ? 6 : 5;
        if (symbol >= source_symbol::distance)
            return 6;
        return symbol >= source_symbol::resume && symbol < source_symbol::listed ? 5 : 4;
    }
};

/// The cheapest symbol for a copy's length.
template <class Prices>
AIFV_ALWAYS_INLINE bucketed length_symbol(const lz_history& history, lz_copy copy, text_kind kind,
                                          unsigned context, const Prices& prices) {
    const bucketed plain = length_buckets.of(copy.length - min_copy, text_symbol::copy);
    if (kind == text_kind::plain)
        return plain;
    if (copy.position + copy.length == history.text.size())
        return {text_symbol::copy_to_end};
    const std::uint32_t source = copy.position - copy.distance;
    const std::uint32_t end = source + copy.length;
    if (copy.length >= copy.distance || !history.edges.is_set(end))
        return plain;
    constexpr std::uint32_t most_passed = 31;
    std::uint32_t passed = 0;
    for (std::uint32_t edge = history.edges.next(source + min_copy, end); edge < end;
         edge = history.edges.next(edge + 1, end))
        if (++passed > most_passed)
            return plain;
    const bucketed by_edge = count_buckets.of(passed, text_symbol::copy_to_edge);
    return prices.of(context, by_edge) < prices.of(context, plain) ? by_edge : plain;
}

/// The cheapest symbol for a copy's source. `before` is the byte before the copy.
template <class Prices>
AIFV_ALWAYS_INLINE bucketed source_symbol_for(const lz_history& history, const copy_memory& memory,
                                              lz_copy copy, std::uint8_t before, unsigned context,
                                              const Prices& prices) {
    bucketed best = distance_buckets.of(copy.distance - 1, source_symbol::distance);
    std::uint32_t least = prices.of(context, best);
    const auto consider = [&](bucketed other) {
        if (const std::uint32_t price = prices.of(context, other); price < least) {
            least = price;
            best = other;
        }
    };
    if (copy.serial != not_listed)
        if (const std::uint32_t age = history.sources.age_of(before, copy.serial);
            history.sources.has(before, age))
            consider(count_buckets.of(age, source_symbol::listed));
    for (unsigned rank = 0; rank < memory.distances.size(); ++rank)
        if (memory.distances[rank] == copy.distance)
            consider({source_symbol::recent + rank});
    if (const std::uint32_t skip = copy.position - copy.distance - memory.last_end; skip < max_skip)
        consider(count_buckets.of(skip, source_symbol::resume));
    return best;
}

} // namespace aifv::detail
