#pragma once

#include "code/fixed_log.hpp"
#include "code/pair_builder.hpp"
#include "entropy/bit_io.hpp"
#include "entropy/format_version.hpp"

#include <array>
#include <vector>

namespace aifv::detail {

inline constexpr unsigned max_codeword_bits = 11;

/// Twice a node's depth, plus one for a master. Its low bit is the tree for the next symbol.
using grade = std::uint8_t;

struct pair_entry {
    std::uint16_t symbol = 0;
    std::array<grade, 2> grades{}; ///< In T0 and in T1.

    bool operator==(const pair_entry&) const = default;
};

/// A code as it travels in the stream, by rising symbol. For an alphabet of n symbols, symbol n is
/// the escape, which stands for all that are not listed.
using tree_pair = std::vector<pair_entry>;

/// A lone symbol takes no bits, so it leaves the lane in the tree that it was in.
inline constexpr std::array<grade, 2> lone_grades{0, 1};

struct symbol_count {
    unsigned symbol;
    std::uint32_t count;
};

/// Runs the dynamic program on counts of symbols. It keeps its memory from one pair to the next.
class pair_maker {
public:
    /// For one or more positive counts, by rising symbol.
    void make(std::span<const symbol_count> counts, unsigned max_depth, successor next,
              tree_pair& pair);

private:
    pair_builder builder_;
    std::vector<std::uint64_t> order_;
    std::vector<std::uint64_t> weights_;
};

/// No description of a pair takes more bytes for each of its entries, header included.
inline constexpr std::size_t max_description_bytes = 12;

void write_pair(bit_writer& out, std::span<const pair_entry> pair, unsigned alphabet);
/// The grades are within bounds; make_decode_table checks that they make two trees.
void read_pair(bit_reader& in, unsigned alphabet, format_version version, tree_pair& pair);

} // namespace aifv::detail
