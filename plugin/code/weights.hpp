#pragma once

// The dynamic program works in integers, so that every CPU finds the same pair.

#include <cstdint>
#include <span>
#include <vector>

namespace aifv::detail {

/// A weight, or a weight times a number of bits.
using cost = std::int64_t;

/// The paper's C, from 0 to 1, in units of 1 / whole_bit.
using master_cost = std::uint64_t;
inline constexpr master_cost whole_bit = master_cost{1} << 32;

/// C = 2 - log2(3): what T1 costs more than T0 when every symbol is light.
inline constexpr master_cost typical_master_cost = 1782572486;

constexpr cost times(cost weight, master_cost share) {
    const auto bits = static_cast<std::uint64_t>(weight);
    return static_cast<cost>((bits >> 32) * share + ((bits & (whole_bit - 1)) * share >> 32));
}

/// Scales sorted positive weights by a power of two, to a sum near 2^51. That leaves room for the
/// cost of any tree, and C times a weight loses next to nothing.
void scale_weights(std::span<const std::uint64_t> weights, std::vector<cost>& scaled);

} // namespace aifv::detail
