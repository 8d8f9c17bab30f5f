#pragma once

#include "code/tree.hpp"

#include <cstdint>

namespace aifv::detail {

/// Who codes the symbol after a master, and so pays for T1.
enum class successor : std::uint8_t {
    same_code,  ///< The price follows from this pair: iterate on C.
    other_codes ///< The price is not this pair's to set: take the typical C.
};

struct build_policy {
    int max_depth = 11;
    successor next = successor::other_codes;
    /// Up to this many symbols the whole table is filled; above it only a corridor.
    std::size_t whole_table_limit = 32;
    /// The bits that a new pair must save, beyond its description, to be worth the time.
    int least_gain = 0;
};

/// The pair that a block uses: no deeper than the policy allows, and quick to find.
/// Takes two or more positive counts, sorted.
shape_pair bounded_pair(std::span<const std::uint32_t> counts, const build_policy& policy);

} // namespace aifv::detail
