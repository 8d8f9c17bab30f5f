#include "code/optimal_pair.hpp"

#include "code/signature_table.hpp"

#include <algorithm>
#include <limits>

namespace aifv::detail {
namespace {

/// L(T), q0(T) and q1(T), each times the total weight.
struct tree_sums {
    double length = 0;
    double leaves = 0;
    double masters = 0;
};

tree_sums sum_up(const tree_shape& shape, std::span<const double> weights) {
    tree_sums sums;
    for_each_codeword(shape, [&](std::size_t symbol, unsigned depth, bool master) {
        sums.length += depth * weights[symbol];
        (master ? sums.masters : sums.leaves) += weights[symbol];
    });
    return sums;
}

double next_master_cost(const shape_pair& pair, std::span<const double> weights) {
    const tree_sums t0 = sum_up(pair[0], weights);
    const tree_sums t1 = sum_up(pair[1], weights);
    return std::clamp((t1.length - t0.length) / (t0.masters + t1.leaves), 0.0, 1.0);
}

} // namespace

double average_length(const shape_pair& pair, std::span<const double> weights) {
    const tree_sums t0 = sum_up(pair[0], weights);
    const tree_sums t1 = sum_up(pair[1], weights);
    return (t1.leaves * t0.length + t0.masters * t1.length) /
           ((t0.masters + t1.leaves) * (t0.leaves + t0.masters));
}

shape_pair iterate_on_master_cost(std::span<const double> weights,
                                  const std::function<shape_pair(double)>& pass) {
    shape_pair best;
    double least = std::numeric_limits<double>::infinity();
    // Rounding could make "until C repeats" cycle. There are finitely many pairs and so finitely
    // many values of C; stopping at any value seen before always ends.
    std::vector<double> tried;
    for (double cost = typical_master_cost; std::ranges::find(tried, cost) == tried.end();) {
        tried.push_back(cost);
        shape_pair pair = pass(cost);
        cost = next_master_cost(pair, weights);
        if (const double length = average_length(pair, weights); length < least) {
            least = length;
            best = std::move(pair);
        }
    }
    return best;
}

shape_pair optimal_pair(std::span<const double> weights) {
    signature_table table(weights);
    return iterate_on_master_cost(weights, [&](double cost) { return table.solve(cost); });
}

} // namespace aifv::detail
