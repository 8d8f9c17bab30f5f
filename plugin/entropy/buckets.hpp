#pragma once

#include <bit>
#include <cstdint>

namespace aifv::detail {

/// A symbol, and the number whose low bits go with it.
struct bucketed {
    unsigned symbol = 0;
    unsigned raw_bits = 0;
    std::uint64_t number = 0;
};

/// Turns a number into a symbol and raw bits: numbers below 2^direct have a symbol each, and every
/// doubling above has 2^split.
struct buckets {
    unsigned direct;
    unsigned split;

    /// How many symbols the numbers below 2^bits need.
    [[nodiscard]] constexpr unsigned count(unsigned bits) const {
        return (1U << direct) + ((bits - direct) << split);
    }
    /// With its symbol counted from `first`.
    [[nodiscard]] constexpr bucketed of(std::uint64_t number, unsigned first = 0) const {
        const auto top = static_cast<unsigned>(std::bit_width(number | 1U << direct) - 1);
        const unsigned is_large = number < 1U << direct ? 0 : ~0U;
        const unsigned raw = (top - split) & is_large;
        return {first + static_cast<unsigned>(number >> raw) +
                    ((count(top) - (1U << split)) & is_large),
                raw, number};
    }
    [[nodiscard]] constexpr unsigned raw_bits(unsigned symbol) const {
        return symbol < 1U << direct ? 0 : ((symbol - (1U << direct)) >> split) + direct - split;
    }
    [[nodiscard]] constexpr std::uint64_t base(unsigned symbol) const {
        const std::uint64_t leading = 1U << split | (symbol & ((1U << split) - 1));
        return (symbol < 1U << direct ? symbol : leading) << raw_bits(symbol);
    }
};

} // namespace aifv::detail
