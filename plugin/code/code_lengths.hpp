#pragma once

// What a pair spends, and what other coders would. These figures are only ever reported; nothing is
// coded with them.

#include "code/tree.hpp"

namespace aifv::detail {

/// The long-run bits a symbol when each symbol picks the tree for the next.
double average_length(const shape_pair& pair, std::span<const double> weights);

/// The total bits of a Huffman code for these positive weights; zero for a lone symbol.
double huffman_bits(std::span<const double> weights);

/// The total weight times the entropy.
double entropy_bits(std::span<const double> weights);

} // namespace aifv::detail
