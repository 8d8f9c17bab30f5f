#pragma once

// The vocabulary of Golin and Harb, "Speeding up the AIFV-2 dynamic programs by two orders of
// magnitude using Range Minimum Queries". Weights are sorted, heaviest first, throughout.
// A signature (m; p; z) describes a level of a partial tree: m codewords on or above it, p nodes on
// the next level that are not slaves, and z masters on it. W'(m) is the weight after the first m.

#include <array>
#include <span>
#include <vector>

namespace aifv::detail {

/// The paper's (e0, e1): how one level uses its nodes. The others become complete internal nodes.
struct expansion {
    int leaves = 0;
    int masters = 0;
};

/// One expansion for each depth from the root on. Symbols fill them in order, leaves first, which
/// loses nothing (properties P1 and P2).
using tree_shape = std::vector<expansion>;
using shape_pair = std::array<tree_shape, 2>;

/// Calls visit(symbol, depth, is_master) for each symbol, heaviest first.
template <class Visit>
void for_each_codeword(const tree_shape& shape, Visit visit) {
    std::size_t symbol = 0;
    for (std::size_t depth = 0; depth < shape.size(); ++depth)
        for (int node = 0; node < shape[depth].leaves + shape[depth].masters; ++node)
            visit(symbol++, static_cast<unsigned>(depth), node >= shape[depth].leaves);
}

/// L(T), q0(T) and q1(T), each times the total weight.
template <class Weight>
struct tree_sums {
    Weight length = 0;
    Weight leaves = 0;
    Weight masters = 0;
};

template <class Weight>
tree_sums<Weight> sum_up(const tree_shape& shape, std::span<const Weight> weights) {
    tree_sums<Weight> sums;
    for_each_codeword(shape, [&](std::size_t symbol, unsigned depth, bool master) {
        sums.length += static_cast<Weight>(depth) * weights[symbol];
        (master ? sums.masters : sums.leaves) += weights[symbol];
    });
    return sums;
}

} // namespace aifv::detail
