#pragma once

#include <span>

namespace aifv::test {

/// The least Cost0 (tree 0) or Cost1 (tree 1) for three or more sorted probabilities, from the
/// paper's O(n^5) recurrence: each signature looks at each of its predecessors. If `max_depth`
/// is below 2n, it makes one sweep for each level, so that no path is longer.
double plain_optimum(std::span<const double> probabilities, double master_cost, int tree,
                     int max_depth);

} // namespace aifv::test
