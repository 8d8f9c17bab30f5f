#include "code/pair_builder.hpp"

#include <algorithm>

namespace aifv::detail {
namespace {

/// The paper's (L(T1) - L(T0)) / (q1(T0) + q0(T1)), kept between 0 and 1.
master_cost next_master_cost(const shape_pair& pair, std::span<const cost> weights) {
    const tree_sums<cost> t0 = sum_up(pair[0], weights);
    const tree_sums<cost> t1 = sum_up(pair[1], weights);
    const cost divisor = t0.masters + t1.leaves;
    cost rest = std::clamp<cost>(t1.length - t0.length, 0, divisor);
    master_cost quotient = 0;
    for (master_cost bit = whole_bit; bit != 0; bit /= 2, rest *= 2) {
        quotient += rest >= divisor ? bit : 0;
        rest -= rest >= divisor ? divisor : 0;
    }
    return quotient;
}

} // namespace

const shape_pair& pair_builder::build(std::span<const std::uint64_t> weights, int max_depth,
                                      successor next) {
    scale_weights(weights, weights_);
    // Rounding could make "until C repeats" cycle. There are finitely many pairs and so finitely
    // many values of C; stopping at any value seen before always ends.
    tried_.clear();
    for (master_cost share = typical_master_cost; std::ranges::count(tried_, share) == 0;) {
        tried_.push_back(share);
        table_.solve(weights_, share, max_depth, pair_);
        if (next == successor::same_code)
            share = next_master_cost(pair_, weights_);
    }
    return pair_;
}

} // namespace aifv::detail
