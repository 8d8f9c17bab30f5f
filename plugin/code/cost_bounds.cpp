#include "code/cost_bounds.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace aifv::detail {
namespace {

/// Above the cost of any tree, and small enough to add up a few.
constexpr cost beyond_any = cost{1} << 60;

} // namespace

void cost_bounds::compute_levels(std::span<const cost> weights, master_cost share) {
    after_leaves_.assign(n_ + 1 + cost_padding, 0);
    after_masters_.assign(n_ + 1, 0);
    for (std::size_t m = n_; m-- > 0;) {
        const cost part = times(weights[m], share);
        after_leaves_[m] = after_leaves_[m + 1] + part;
        after_masters_[m] = after_masters_[m + 1] + weights[m] - part;
    }
    levels_.resize(2 * n_ + 1);
    level_slopes_.resize(2 * n_ + 1);
    levels_[2 * n_] = {0, static_cast<int>(n_)};
    const bool masters_pay = share < whole_bit / 2; // else a = b is best, as near as may be
    for (std::size_t a = n_, b = n_; a + b > 0;) {
        const std::size_t sum = a + b;
        const bool lowers_a = a == b || (masters_pay && a > 0 &&
                                         after_leaves_[a - 1] - after_leaves_[a] <
                                             after_masters_[b - 1] - after_masters_[b]);
        a -= lowers_a ? 1 : 0;
        b -= lowers_a ? 0 : 1;
        levels_[sum - 1] = {masters_pay ? after_leaves_[a] + after_masters_[b]
                                        : levels_[sum].least + weights[a] / 2,
                            static_cast<int>(b)};
        level_slopes_[2 * n_ - sum] = levels_[sum - 1].least - levels_[sum].least;
    }
    level_slopes_[2 * n_] = beyond_any;
}

/// Adds the bounds for one more level. Returns false instead if they would be the same again.
bool cost_bounds::add_row() {
    const std::size_t stride = 2 * n_ + 1;
    const std::size_t start = row_sizes_.size() * stride;
    if (rows_.size() < start + stride + cost_padding)
        rows_.resize(start + stride + cost_padding);
    const cost* const below = &rows_[start - stride];
    cost* const row = &rows_[start];
    const std::size_t size_below = row_sizes_.back();
    const std::size_t size = n_ + size_below / 2;
    slopes_[size_below] = beyond_any;

    // Each step down in d is paid by two steps down in a + b or in the next group.
    std::size_t here = 0;
    std::size_t later = 0;
    const auto step = [&] {
        const bool takes_here = level_slopes_[here] <= slopes_[later];
        here += takes_here ? 1 : 0;
        later += takes_here ? 0 : 1;
    };
    std::size_t fixed_b = n_; // the best b where a is held at d - n
    cost before = 0;
    for (std::size_t drop = 1; drop <= size; ++drop) {
        step();
        step();
        const std::size_t sum = 2 * n_ - here;
        cost least = levels_[sum].least + below[later];
        if (sum + drop < n_ + static_cast<std::size_t>(levels_[sum].b)) [[unlikely]] {
            const auto cost_with = [&](std::size_t b) {
                return after_masters_[b] + below[drop + b - n_];
            };
            fixed_b = std::min(fixed_b, n_ + size_below - drop);
            while (fixed_b + drop > n_ && cost_with(fixed_b - 1) < cost_with(fixed_b))
                --fixed_b;
            least = after_leaves_[n_ - drop] + cost_with(fixed_b);
        }
        next_slopes_[drop - 1] = least - std::exchange(before, least);
    }
    // Whole numbers can dent the curve. Lowering a slope keeps it a bound, and makes it convex.
    for (std::size_t at = size - 1; at-- > 0;)
        next_slopes_[at] = std::min(next_slopes_[at], next_slopes_[at + 1]);
    if (size == size_below && std::equal(&slopes_[0], &slopes_[size], next_slopes_.begin()))
        return false;
    slopes_.swap(next_slopes_);
    row[0] = 0;
    std::partial_sum(&slopes_[0], &slopes_[size], row + 1);
    row_sizes_.push_back(size);
    return true;
}

void cost_bounds::compute(std::span<const cost> weights, master_cost share, int levels) {
    n_ = weights.size();
    compute_levels(weights, share);
    slopes_.resize(2 * n_ + 1);
    next_slopes_.resize(2 * n_ + 1);
    rows_.resize(std::max(rows_.size(), 1 + cost_padding));
    rows_[0] = 0; // with no level to follow, only group 2n can finish
    row_sizes_.assign(1, 0);
    // No tree is deeper than 2n, since at most every other level lacks a symbol or a split.
    for (int level = std::min(levels, 2 * static_cast<int>(n_)); level > 0 && add_row();)
        --level;
}

cost_bounds::to_go cost_bounds::within(int levels) const {
    const std::size_t row = std::min(static_cast<std::size_t>(levels), row_sizes_.size() - 1);
    return {&rows_[row * (2 * n_ + 1)], static_cast<int>(2 * n_ - row_sizes_[row]),
            static_cast<int>(2 * n_)};
}

} // namespace aifv::detail
