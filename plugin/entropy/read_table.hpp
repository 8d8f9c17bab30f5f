#pragma once

// The table that the lanes are read with. One look-up gives all the symbols that its bits settle.

#include "entropy/tables.hpp"

namespace aifv::detail {

/// The most symbols that an entry stands for. More symbols make a look-up dearer.
enum class entry_width : std::uint8_t { one = 1, two = 2, seven = 7 };

/// Its index is the tree, and above that the next max_codeword_bits bits.
struct read_table {
    static constexpr unsigned index_bits = max_codeword_bits + 1;
    static constexpr std::size_t size = std::size_t{1} << index_bits;

    // An entry's low bits are the length of its codewords. Its other fields start at these bits:

    /// Shifting an index by the length leaves the last bit that was taken where the tree should be.
    /// This bit is set if the two differ.
    static constexpr unsigned flip_at = 7;
    static constexpr unsigned symbols_at = 8;     ///< For entry_width::seven, the index instead.
    static constexpr unsigned has_second_at = 31; ///< For entry_width::two.

    std::uint32_t entries[size];
    /// Only for entry_width::seven: the symbols, and their number in the top byte.
    std::uint64_t runs[size];
    entry_width width;
};

/// `plain` is from make_decode_table.
void make_read_table(std::span<const table_entry> plain, entry_width width, read_table& table);

} // namespace aifv::detail
