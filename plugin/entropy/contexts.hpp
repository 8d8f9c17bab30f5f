#pragma once

// A model codes each symbol in a context, and every context can have a code of its own. The first
// few contexts are shared: they always have one. The others do only once the stream has sent it, so
// with each symbol the model names up to three, and the first that has a code is used.

#include "entropy/format_version.hpp"

#include <bit>
#include <cstdint>
#include <span>

namespace aifv::detail {

inline constexpr unsigned max_shared_contexts = 32;
/// This one never has a code. Those before it are shared or optional, and those after it own.
inline constexpr unsigned no_own_context = 512;
inline constexpr unsigned max_contexts = no_own_context + 256;
inline constexpr unsigned max_alphabet = 640;

/// The most bits that spell out a symbol after an escape.
constexpr unsigned escape_bits(unsigned alphabet) {
    return static_cast<unsigned>(std::bit_width(alphabet - 1));
}

/// How many symbols, the first ones, do with a bit less. None do in version 1.
constexpr unsigned short_escapes(unsigned alphabet) {
    return (1U << escape_bits(alphabet)) - alphabet;
}

struct context_choice {
    unsigned own;      ///< For one place among those that share the next.
    unsigned optional; ///< May be the same as the next.
    unsigned shared;
};

constexpr context_choice only(unsigned shared) {
    return {no_own_context, shared, shared};
}
constexpr context_choice either(unsigned optional, unsigned shared) {
    return {no_own_context, optional, shared};
}

constexpr bool any_context(unsigned /*unused*/) {
    return true;
}

struct context_layout {
    std::span<const std::uint16_t> alphabets; ///< For each context; zero if it does not exist.
    unsigned shared = 0;                      ///< How many of them are shared.
    format_version version = format_version::usual;
};

} // namespace aifv::detail
