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
AIFV_ALWAYS_INLINE constexpr unsigned content_of(unsigned entry) {
    return entry >> 5;
}

/// The entry of a symbol that the pair does not list.
inline constexpr table_entry unlisted = 0xFFFF;

/// Codewords, at 2 * symbol + tree. The escape is included.
std::vector<table_entry> encode_table(const tree_pair& pair, unsigned alphabet);

/// Symbols, at 2 * (the next bits) + tree. Its size is the power of two that the deepest codeword
/// needs; a master has descendants two levels down, so that covers the look-ahead too.
/// Where T1 meets "00" the symbol is no_symbol. Throws `malformed` unless both trees are full.
std::vector<table_entry> decode_table(const tree_pair& pair);

inline constexpr unsigned no_symbol = 2047;

} // namespace aifv::detail
