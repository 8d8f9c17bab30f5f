#pragma once

#include "code/tree.hpp"

#include <cstdint>

namespace aifv::detail {

/// One pass of the dynamic program, confined to a corridor: at each level it keeps
/// only the few signatures whose cost plus a lower bound on the rest is least. Its time hardly
/// depends on n, and it never goes below `max_depth`.
///
/// Takes two or more positive weights, sorted, that sum to less than 2^40. T1 must have room for
/// them all: 4 * n <= 3 * 2^max_depth.
shape_pair corridor_pair(std::span<const std::uint64_t> weights, double master_cost, int max_depth);

} // namespace aifv::detail
