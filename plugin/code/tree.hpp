#pragma once

// The vocabulary of Golin and Harb, "Speeding up the AIFV-2 dynamic programs by two orders of
// magnitude using Range Minimum Queries". Weights are sorted, heaviest first, throughout.

#include <array>
#include <span>
#include <vector>

namespace aifv::detail {

/// C = 2 - log2(3): what T1 costs more than T0 when every symbol is light.
inline constexpr double typical_master_cost = 0.4150374992788438;

/// The paper's (m; p; z) at some level of a partial tree.
struct signature {
    int m = 0; ///< Codewords on or above the level.
    int p = 0; ///< Nodes on the next level that are not slaves.
    int z = 0; ///< Masters on the level.
};

/// The paper's (e0, e1): how one level uses its nodes. The others become complete internal nodes.
struct expansion {
    int leaves = 0;
    int masters = 0;
};

constexpr signature expand(signature from, expansion by) {
    const int placed = by.leaves + by.masters;
    return {from.m + placed, from.z + 2 * (from.p - placed), by.masters};
}

/// One expansion for each depth from the root on. Symbols fill them in order, leaves first, which
/// loses nothing (properties P1 and P2).
using tree_shape = std::vector<expansion>;
using shape_pair = std::array<tree_shape, 2>;

/// The signature above a tree's first free choice. T0 chooses at depth 0. T1 chooses at depth 1,
/// where it has the node "1" and a slave, as if a master stood above it. Expanding these gives the
/// paper's initial sets I0 and I1.
constexpr signature origin(int tree) {
    return {0, 1, tree};
}

/// Calls visit(symbol, depth, is_master) for each symbol, heaviest first.
template <class Visit>
void for_each_codeword(const tree_shape& shape, Visit visit) {
    std::size_t symbol = 0;
    for (std::size_t depth = 0; depth < shape.size(); ++depth)
        for (int node = 0; node < shape[depth].leaves + shape[depth].masters; ++node)
            visit(symbol++, static_cast<unsigned>(depth), node >= shape[depth].leaves);
}

} // namespace aifv::detail
