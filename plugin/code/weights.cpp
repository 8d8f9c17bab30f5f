#include "code/weights.hpp"

#include <algorithm>
#include <bit>

namespace aifv::detail {

void scale_weights(std::span<const std::uint64_t> weights, std::vector<cost>& scaled) {
    constexpr int sum_bits = 51;
    const int dropped = std::max(0, static_cast<int>(std::bit_width(weights[0])) - sum_bits);
    std::uint64_t sum = 0;
    for (const std::uint64_t weight : weights)
        sum += weight >> dropped;
    const int shift = sum_bits - dropped - static_cast<int>(std::bit_width(sum));
    scaled.clear();
    for (const std::uint64_t weight : weights)
        scaled.push_back(static_cast<cost>(
            shift >= 0 ? weight << shift : std::max<std::uint64_t>(weight >> -shift, 1)));
}

} // namespace aifv::detail
