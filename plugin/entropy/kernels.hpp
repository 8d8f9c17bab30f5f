#pragma once

// The loops that gain from newer instructions. kernels.cpp is compiled once for each instruction
// set, and dispatch.cpp chooses among them. All variants give the same results.

#include <cstddef>
#include <cstdint>
#include <span>

namespace aifv::detail {

inline constexpr std::size_t lane_count = 5;

/// A lane of the bytes model, being written.
struct lane_writer {
    const std::uint8_t* symbols;
    std::size_t count;
    std::uint8_t* out; ///< Moves past the lane's last byte. Eight more may be scribbled on.
    unsigned tree;
};

/// A lane of the bytes model, being read.
struct lane_reader {
    std::size_t position; ///< In bits from the start of the payload.
    std::size_t end;
    std::uint8_t* out;
    std::uint8_t* out_end;
    unsigned tree;
};

/// Up to two symbols a look-up, at 2 * (the next eleven bits) + tree.
struct double_table {
    static constexpr std::size_t size = 4096;
    struct entry {
        std::uint8_t length;
        /// The index keeps the tree in its low bit. After a shift by `length` that bit is the last
        /// one consumed, and this turns it into the next tree.
        std::uint8_t flip;
        std::uint8_t symbols[2];
    };
    entry entries[size];
    std::uint8_t counts[size];
};

/// A byte's codewords: T0's in the low half, T1's in the high one. Each half holds, from bit 0,
/// 32 * the next tree (8 bits), the length (8) and the codeword (16).
using wide_codewords = std::uint64_t;

struct kernel_set {
    const char* name;
    /// XXH3, 64 bits.
    std::uint64_t (*hash)(const std::uint8_t* data, std::size_t size, std::uint64_t seed);
    /// For each of `words` times 64 bytes, sets a bit if it is a digit or a delimiter.
    void (*mark_stops)(const std::uint8_t* data, std::size_t words, const std::uint8_t* delimiters,
                       std::size_t delimiter_count, std::uint64_t* marks);
    /// Where these four bytes first occur, or `size`.
    std::size_t (*find_four)(const std::uint8_t* data, std::size_t size,
                             const std::uint8_t* wanted);
    void (*write_lane)(const wide_codewords* codewords, lane_writer& lane);
    /// Decodes all lanes side by side, until one is near the end of its input or output.
    void (*read_lanes)(const double_table& table, const std::uint8_t* payload, lane_reader* lanes);
};

/// The variants that this CPU can run, from the portable one to the fastest.
std::span<const kernel_set* const> supported_kernels();

/// The fastest variant, or the one that the environment variable AIFV_CPU names.
const kernel_set& kernels();

/// For tests. Not while any other thread is coding.
void use_kernels(const kernel_set& chosen);

} // namespace aifv::detail
