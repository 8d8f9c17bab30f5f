#pragma once

#include <aifv/detail/requirements.hpp>
#ifdef AIFV_HAS_CXX20

#include <aifv/export.hpp>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace aifv {

/// The most non-zero weights that build_code takes.
inline constexpr std::size_t max_code_symbols = 512;

/// A symbol's node in one tree.
struct codeword {
    std::string bits;    ///< '0' and '1' from the root. Empty for the root itself.
    bool master = false; ///< After a master the next symbol is coded with T1, else with T0.
};

/// An AIFV-2 code. Both trees list the symbols in the order of the weights; a symbol of weight
/// zero never occurs, so it has no codeword.
struct code {
    std::vector<std::optional<codeword>> t0;
    std::vector<std::optional<codeword>> t1;
    double average_length = 0; ///< Bits a symbol, in the long run.
    double huffman_length = 0; ///< The same for a Huffman code.
    double entropy = 0;        ///< The bound that no code beats.
};

/// Builds the AIFV-2 code of least average length, in O(n^3) time and space.
/// Throws std::invalid_argument if no weight, or more than max_code_symbols, are above zero.
AIFV_API code build_code(std::span<const std::uint64_t> weights);

} // namespace aifv

#endif
