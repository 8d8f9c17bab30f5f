#pragma once

// The symbols for a copy, shared by the parsers that price them and the encoder that writes them.

#include "model/lz/history.hpp"

namespace aifv::detail {

struct lz_copy {
    std::uint32_t position = 0;
    std::uint32_t distance = 0;
    std::uint32_t length = 0;
};

/// A symbol, and the number whose low bits go with it.
struct bucketed {
    unsigned symbol = 0;
    unsigned raw_bits = 0;
    std::uint32_t number = 0;
};

template <class Buckets>
bucketed in_bucket(unsigned first, std::uint32_t number) {
    const auto [symbol, raw_bits] = Buckets::split(number);
    return {first + symbol, raw_bits, number};
}

inline bucketed length_symbol(std::uint32_t length, bool ends_skeleton) {
    return ends_skeleton ? bucketed{text_symbol::copy_to_end}
                         : in_bucket<length_buckets>(text_symbol::copy, length - min_copy);
}

inline bucketed source_symbol_for(const lz_history& history, const copy_memory& memory,
                                  lz_copy copy, unsigned text_context) {
    constexpr std::uint32_t max_skip = 64;
    const std::uint32_t source = copy.position - copy.distance;
    if (text_context == context_at_start) {
        const auto& starts = history.skeleton_starts;
        const auto start = std::ranges::lower_bound(starts, source);
        if (start != starts.end() && *start == source)
            return in_bucket<count_buckets>(source_symbol::skeleton,
                                            static_cast<std::uint32_t>(starts.end() - start - 1));
    }
    for (unsigned rank = 0; rank < memory.distances.size(); ++rank)
        if (memory.distances[rank] == copy.distance)
            return {source_symbol::recent + rank};
    if (source - memory.last_end < max_skip)
        return in_bucket<count_buckets>(source_symbol::resume, source - memory.last_end);
    return in_bucket<distance_buckets>(source_symbol::distance, copy.distance - 1);
}

} // namespace aifv::detail
