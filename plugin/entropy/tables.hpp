#pragma once

// Look-up tables for a pair. A codeword's first bit is the least significant.

#include "entropy/tree_pair.hpp"

namespace aifv::detail {

/// A table entry: a grade in the low five bits, and above them a codeword or a symbol.
using table_entry = std::uint16_t;

AIFV_ALWAYS_INLINE constexpr unsigned next_tree(unsigned entry) {
    return entry & 1;
}
AIFV_ALWAYS_INLINE constexpr unsigned length_of(unsigned entry) {
    return entry >> 1 & 15;
}
AIFV_ALWAYS_INLINE constexpr unsigned grade_of(unsigned entry) {
    return entry & 31;
}
AIFV_ALWAYS_INLINE constexpr unsigned content_of(unsigned entry) {
    return entry >> 5;
}

/// A symbol's entry in T0, and above it that in T1.
using codeword_pair = std::uint32_t;
inline constexpr codeword_pair unlisted = ~codeword_pair{0};

AIFV_ALWAYS_INLINE constexpr unsigned entry_in(codeword_pair both, unsigned tree) {
    return both >> 16 * tree & 0xFFFF;
}

/// A symbol's bits, and what it makes the next symbol pay, when T1 is as frequent as usual.
constexpr fixed_bits typical_cost(codeword_pair both) {
    constexpr fixed_bits master = times(one_bit, typical_master_cost);
    const auto bits = [](unsigned entry) {
        return length_of(entry) * one_bit + next_tree(entry) * master;
    };
    // Starting in T1 was paid for by the master before.
    return (2 * bits(entry_in(both, 0)) + bits(entry_in(both, 1)) - master) / 3;
}

/// Codewords, by symbol. The escape is the last.
void make_encode_table(std::span<const pair_entry> pair, unsigned alphabet,
                       std::vector<codeword_pair>& table);

/// Symbols, at 2 * (the next bits) + tree. Its size is the power of two that the deepest codeword
/// needs; a master has descendants two levels down, so that covers the look-ahead too.
/// Where T1 meets "00" the symbol is no_symbol. Throws `malformed` unless both trees are full.
void make_decode_table(const tree_pair& pair, std::vector<table_entry>& table);

inline constexpr unsigned no_symbol = 2047;

} // namespace aifv::detail
