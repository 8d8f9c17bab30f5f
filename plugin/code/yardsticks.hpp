#pragma once

// What other coders would spend. These figures are only ever reported; nothing is coded with them.

#include <span>

namespace aifv::detail {

/// The total bits of a Huffman code for these positive weights; zero for a lone symbol.
double huffman_bits(std::span<const double> weights);

/// The total weight times the entropy.
double entropy_bits(std::span<const double> weights);

} // namespace aifv::detail
