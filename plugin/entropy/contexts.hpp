#pragma once

// A model codes each symbol in a context, and every context has a code of its own. The first few
// contexts are shared: they always have a code. The others are optional: until the stream gives
// one a code, its symbols use a shared context that the model names with each symbol.

#include <array>
#include <bit>
#include <cstdint>
#include <span>

namespace aifv::detail {

inline constexpr unsigned max_contexts = 512;
inline constexpr unsigned max_alphabet = 384;

/// The bits that spell out a symbol after an escape.
constexpr unsigned escape_bits(unsigned alphabet) {
    return static_cast<unsigned>(std::bit_width(alphabet - 1));
}

struct context_choice {
    unsigned optional;
    unsigned shared;
};

struct context_layout {
    std::span<const std::uint16_t> alphabets; ///< For each context.
    unsigned shared = 0;                      ///< How many of them are shared.
};

/// Turns a number into a symbol and raw bits: numbers below 2^Direct have a symbol each, and every
/// doubling above has 2^Split.
template <unsigned Direct, unsigned Split>
struct buckets {
    struct parts {
        unsigned symbol;
        unsigned raw_bits;
    };

    /// How many symbols the numbers below 2^bits need.
    static constexpr unsigned count(unsigned bits) {
        return (1U << Direct) + ((bits - Direct) << Split);
    }
    static constexpr parts split(std::uint64_t number) {
        const auto top = static_cast<unsigned>(std::bit_width(number | 1U << Direct) - 1);
        const bool direct = number < 1U << Direct;
        const unsigned raw_bits = direct ? 0 : top - Split;
        return {static_cast<unsigned>(number >> raw_bits) +
                    (direct ? 0 : count(top) - (1U << Split)),
                raw_bits};
    }
    static constexpr unsigned raw_bits(unsigned symbol) {
        return symbol < 1U << Direct ? 0 : ((symbol - (1U << Direct)) >> Split) + Direct - Split;
    }
    static constexpr std::uint64_t base(unsigned symbol) {
        const std::uint64_t leading = 1U << Split | (symbol & ((1U << Split) - 1));
        return (symbol < 1U << Direct ? symbol : leading) << raw_bits(symbol);
    }
};

} // namespace aifv::detail
