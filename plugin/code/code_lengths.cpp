#include "code/code_lengths.hpp"

#include <cmath>
#include <functional>
#include <numeric>
#include <queue>

namespace aifv::detail {

double average_length(const shape_pair& pair, std::span<const double> weights) {
    const tree_sums<double> t0 = sum_up(pair[0], weights);
    const tree_sums<double> t1 = sum_up(pair[1], weights);
    return (t1.leaves * t0.length + t0.masters * t1.length) /
           ((t0.masters + t1.leaves) * (t0.leaves + t0.masters));
}

double huffman_bits(std::span<const double> weights) {
    std::priority_queue<double, std::vector<double>, std::greater<>> forest(weights.begin(),
                                                                            weights.end());
    double bits = 0;
    while (forest.size() > 1) {
        double merged = forest.top();
        forest.pop();
        merged += forest.top();
        forest.pop();
        forest.push(merged);
        bits += merged;
    }
    return bits;
}

double entropy_bits(std::span<const double> weights) {
    const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
    double bits = 0;
    for (const double weight : weights)
        bits += weight * std::log2(total / weight);
    return bits;
}

} // namespace aifv::detail
