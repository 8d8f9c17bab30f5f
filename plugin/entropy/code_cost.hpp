#pragma once

#include "code/fixed_log.hpp"

#include <algorithm>
#include <limits>
#include <span>

namespace aifv::detail {

/// The cost of coding a symbol that a pair cannot code.
inline constexpr fixed_bits impossible = std::numeric_limits<fixed_bits>::max() / 4;

/// What can be said of a new pair without running the dynamic program.
struct count_summary {
    std::uint32_t total = 0;
    std::uint32_t singletons = 0;
    fixed_bits entropy = 0;
    fixed_bits redundancy = 0;  ///< An estimate.
    fixed_bits description = 0; ///< An estimate.

    [[nodiscard]] fixed_bits with_new_pair() const { return entropy + redundancy + description; }
};

inline count_summary summarise(std::span<const std::uint32_t> counts) {
    count_summary sums;
    fixed_bits weighted_logs = 0;
    std::uint32_t heaviest = 0;
    int description_bits = 16;
    for (std::size_t symbol = 0; symbol < counts.size(); ++symbol) {
        const std::uint32_t count = counts[symbol];
        if (count == 0)
            continue;
        sums.total += count;
        sums.singletons += count == 1 ? 1 : 0;
        heaviest = std::max(heaviest, count);
        weighted_logs += count * fixed_log2(count);
        description_bits += symbol > 0 && counts[symbol - 1] != 0 ? 5 : 11;
    }
    sums.entropy = sums.total * fixed_log2(sums.total) - weighted_logs;
    // AIFV-2 comes within a few hundredths of a bit, but a symbol costs about 0.4 bits at least.
    const fixed_bits dominant = heaviest * (fixed_log2(sums.total) - fixed_log2(heaviest));
    sums.redundancy = sums.total * (one_bit / 50) +
                      std::max<fixed_bits>(0, heaviest * (one_bit * 2 / 5) - dominant) / 2;
    sums.description = description_bits * one_bit;
    return sums;
}

} // namespace aifv::detail
