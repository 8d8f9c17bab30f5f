#pragma once

// What a decoder tells about a stream besides its data.

#include <aifv/detail/requirements.hpp>
#ifdef AIFV_HAS_CXX20

#include <cstdint>
#include <string>
#include <vector>

namespace aifv {

/// Damage that recovery skipped.
struct gap {
    std::uint64_t offset = 0; ///< Where it starts in the compressed data.
    std::uint64_t size = 0;   ///< Compressed bytes skipped; zero where they are just missing.
    std::uint64_t output_offset = 0; ///< Where in the output data may be missing.
    std::string cause;
};

/// The cost of one kind of symbol in a block.
struct symbol_report {
    std::string name;
    std::uint64_t symbols = 0;
    std::uint64_t aifv_bits = 0;
    std::uint64_t raw_bits = 0; ///< Bits beside the symbols that no code touches.
    double huffman_bits = 0;    ///< With the best Huffman codes for these very symbols.
    double entropy_bits = 0;
};

struct block_report {
    std::string kind; ///< "stored", "run", "repeat", "bytes", "lz" or "log".
    std::uint64_t offset = 0;
    std::uint64_t compressed_size = 0; ///< With its header and check.
    std::uint64_t size = 0;
    bool starts_segment = false;
    unsigned codes_built = 0;     ///< New tree pairs that it brings.
    std::vector<int> start_trees; ///< 0 or 1 for each lane.
    std::vector<int> end_trees;
    std::vector<symbol_report> symbols;
};

} // namespace aifv

#endif
