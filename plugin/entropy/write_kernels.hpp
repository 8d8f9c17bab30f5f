#pragma once

// From bytes to the bits of all lanes.

#include "entropy/lanes.hpp"
#include "entropy/tables.hpp"

namespace aifv::detail {

/// What to write for a byte, or for a couple: two bytes that follow each other in a lane. The low
/// half is for a lane that is in T0, and the high half for T1. From bit 0, a half has the length (5
/// bits) and the next tree, and from bit 8 the codewords. It is zero for a byte that is not listed.
using write_entry = std::uint64_t;

namespace write_field {
inline constexpr unsigned length = 31;
inline constexpr unsigned next_tree = 32; ///< Also the shift that brings up the next entry's half.
inline constexpr unsigned codewords_shift = 8;
} // namespace write_field

constexpr write_entry write_entry_of(codeword_pair both) {
    const auto half = [](unsigned entry) -> write_entry {
        return length_of(entry) | next_tree(entry) * write_field::next_tree |
               content_of(entry) << write_field::codewords_shift;
    };
    return both == unlisted ? 0 : half(entry_in(both, 0)) | half(entry_in(both, 1)) << 32;
}

inline constexpr std::size_t couple_table_size = std::size_t{byte_values} * byte_values;

/// Fills in the entries for all couples of listed bytes, and touches little else. Returns false
/// instead if this variant has no use for them.
AIFV_DECLARE_VARIANTS(bool make_couple_table(const write_entry* singles, write_entry* couples))

/// `couples` may be null. Each lane starts at a whole byte, and may scribble on eight bytes past
/// its end.
AIFV_DECLARE_VARIANTS(void write_lanes(const write_entry* singles, const write_entry* couples,
                                       const std::uint8_t* block, std::size_t size,
                                       lane_cursor* lanes, std::uint8_t* payload))

} // namespace aifv::detail
