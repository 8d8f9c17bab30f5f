#include "code/bounded_pair.hpp"

#include "code/corridor.hpp"
#include "code/optimal_pair.hpp"
#include "code/signature_table.hpp"

#include <algorithm>
#include <numeric>

namespace aifv::detail {
namespace {

/// Raises the lightest weights until their ideal codeword is `max_depth` long.
std::vector<std::uint64_t> raised(std::span<const std::uint32_t> counts, int max_depth) {
    constexpr int fraction_bits = 4;
    std::vector<std::uint64_t> weights(counts.begin(), counts.end());
    for (std::uint64_t& weight : weights)
        weight <<= fraction_bits;
    std::uint64_t heavy = std::accumulate(weights.begin(), weights.end(), std::uint64_t{0});
    std::uint64_t nodes = std::uint64_t{1} << max_depth;
    auto light = weights.end();
    for (; light[-1] * nodes < heavy; --nodes)
        heavy -= *--light;
    std::fill(light, weights.end(), heavy / nodes);
    return weights;
}

} // namespace

shape_pair bounded_pair(std::span<const std::uint32_t> counts, const build_policy& policy) {
    const std::vector<std::uint64_t> weights = raised(counts, policy.max_depth);
    const std::vector<double> reals(weights.begin(), weights.end());
    // C strays from its typical value only when one symbol is heavy.
    const bool iterate = policy.next == successor::same_code &&
                         4 * reals[0] > std::accumulate(reals.begin(), reals.end(), 0.0);
    const auto run = [&](const auto& pass) {
        return iterate ? iterate_on_master_cost(reals, pass) : pass(typical_master_cost);
    };
    if (counts.size() <= policy.whole_table_limit) {
        signature_table table(reals);
        shape_pair pair = run([&](double cost) { return table.solve(cost); });
        if (static_cast<int>(std::max(pair[0].size(), pair[1].size())) <= policy.max_depth + 1)
            return pair;
    }
    return run([&](double cost) { return corridor_pair(weights, cost, policy.max_depth); });
}

} // namespace aifv::detail
