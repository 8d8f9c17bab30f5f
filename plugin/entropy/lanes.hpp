#pragma once

// The bytes model codes a block under one pair. Byte i goes to lane i % 8, and each lane has its
// own T0/T1 state and its own stretch of the payload. A symbol must wait for the one before it in
// its lane, but eight lanes keep a CPU busy.

#include "support/portability.hpp"

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

namespace aifv::detail {

inline constexpr std::size_t lane_count = 8;
inline constexpr unsigned byte_values = 256;

/// The tree, 0 or 1, that each lane codes its next symbol with.
using lane_trees = std::array<std::uint8_t, lane_count>;

struct lane_cursor {
    std::size_t position; ///< In bits.
    unsigned tree;
};

AIFV_ALWAYS_INLINE std::size_t symbols_in_lane(std::size_t lane, std::size_t block_size) {
    return (block_size + lane_count - 1 - lane) / lane_count;
}

/// The width of the fields that tell the lanes' sizes.
constexpr unsigned lane_size_bits(std::size_t block_size) {
    return static_cast<unsigned>(std::bit_width(block_size / 4 + 4));
}

} // namespace aifv::detail
