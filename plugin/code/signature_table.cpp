// All signatures (m; p; z) with 2m + 2p + z = d expand into one group of the paper, which is laid
// out as a matrix: row b is the symbols placed once the next level is filled, and column a those
// placed before its masters. An entry can be reached from the signatures with m <= a and
// m + p >= b. That is a range minimum, kept here one row at a time, so a group takes O(n^2) time.
//
// What makes it fast is how little of that is needed. Given a limit on the cost, an entry is stored
// only if its own cost plus a lower bound on the rest is within the limit. No tree within the limit
// passes through any other, so if the table reaches the end at all, it finds the optimum. The limit
// starts at the bound for the whole tree, and rises until that happens.
//
// Under a depth limit each level has its own groups, which keeps the result exact.

#include "code/signature_table.hpp"

#include <algorithm>
#include <utility>

namespace aifv::detail {
namespace {

constexpr cost unreachable = cost{1} << 61;

/// T0 starts with its root, at depth 0. T1 starts at depth 1 with the node "1" and a slave, as if a
/// master stood above it. Expanding these gives the paper's initial sets I0 and I1.
constexpr int first_group(int tree) {
    return 2 + tree;
}

} // namespace

std::size_t signature_table::group_index(int depth, int d) const {
    const int index = (max_depth_ == no_depth_limit ? 0 : depth) * (2 * n_ + 1) + d;
    return static_cast<std::size_t>(index);
}

cost_bounds::to_go signature_table::to_go(int depth) const {
    return bounds_.within(max_depth_ - depth);
}

void signature_table::solve(std::span<const cost> weights, master_cost share, int max_depth,
                            shape_pair& trees) {
    n_ = static_cast<int>(weights.size());
    max_depth_ = max_depth;
    bounds_.compute(weights, share, max_depth);
    filter_row_ = AIFV_ACTIVE_VARIANT(filter_row);
    groups_.resize(std::max(groups_.size(), group_index(max_depth + 1, 2 * n_ + 1)), none);
    minima_.resize(weights.size() + 1 + cost_padding);
    columns_.resize(weights.size() + 2);
    for (int tree = 0; tree < 2; ++tree) {
        const cost bound = to_go(tree).of(first_group(tree));
        for (cost slack = 0; !fill(tree, bound + slack);)
            slack = slack == 0 ? weights.back() / 4 + 1 : 2 * slack;
        trace(tree, trees[static_cast<std::size_t>(tree)]);
    }
}

void signature_table::store(int depth, int d, signature found) {
    const std::size_t index = group_index(depth, d);
    found.next = groups_[index];
    if (found.next == none)
        waiting_.push_back(index);
    signatures_.push_back(found);
    groups_[index] = static_cast<std::uint32_t>(signatures_.size() - 1);
}

/// Returns whether any tree costs at most `limit`.
bool signature_table::fill(int tree, cost limit) {
    for (const std::size_t index : waiting_)
        groups_[index] = none;
    waiting_.clear();
    signatures_.clear();
    best_ = unreachable;
    store(tree, first_group(tree), {0, none, 0, 1});
    if (max_depth_ == no_depth_limit) { // an expansion always leads to a later group
        for (int d = first_group(tree); d <= 2 * n_; ++d)
            if (groups_[group_index(0, d)] != none)
                fill_group(0, d, limit);
    } else {
        for (std::size_t done = 0; done < waiting_.size(); ++done) {
            const auto index = static_cast<int>(waiting_[done]);
            fill_group(index / (2 * n_ + 1), index % (2 * n_ + 1), limit);
        }
    }
    return best_ != unreachable;
}

/// The bound on an entry is convex along a + b, and convex in b where that sum is fixed.
signature_table::window signature_table::window_of(int depth, int d, cost allowance) const {
    const cost_bounds::to_go rest = to_go(depth + 1);
    const auto bound = [&](int sum) {
        return bounds_.cheapest_level(sum).least + rest.of(2 * d - sum);
    };
    const int lowest = std::max(0, 2 * d - 2 * n_);
    const int highest = std::min(d - 1, 2 * d - rest.first_group);
    if (lowest > highest)
        return {};
    int best = lowest;
    for (int size = highest - lowest; size > 0;) {
        const int half = size / 2;
        const bool falls = bound(best + half + 1) < bound(best + half);
        best += falls ? half + 1 : 0;
        size = falls ? size - half - 1 : half;
    }
    if (bound(best) > allowance)
        return {};
    window found{best, best, n_, 0};
    while (found.first_sum > lowest && bound(found.first_sum - 1) <= allowance)
        --found.first_sum;
    while (found.last_sum < highest && bound(found.last_sum + 1) <= allowance)
        ++found.last_sum;
    for (int sum = found.first_sum; sum <= found.last_sum; ++sum) {
        const auto fits = [&](int b) {
            return b <= std::min(sum, n_) && 2 * b >= sum &&
                   bounds_.after_leaves()[sum - b] + bounds_.after_masters()[b] +
                           rest.of(2 * d - sum) <=
                       allowance;
        };
        found.first_b = std::min(found.first_b, bounds_.cheapest_level(sum).b);
        found.last_b = std::max(found.last_b, bounds_.cheapest_level(sum).b);
        while (fits(found.first_b - 1))
            --found.first_b;
        while (fits(found.last_b + 1))
            ++found.last_b;
    }
    return found;
}

void signature_table::fill_group(int depth, int d, cost limit) {
    if (d == 2 * n_) { // only leaves can follow
        const signature* const last = cheapest(depth, d, n_, n_);
        if (last != nullptr && last->least < best_) {
            best_ = last->least;
            end_depth_ = depth;
        }
        return;
    }
    by_reach_.clear();
    cost least = unreachable;
    for (std::uint32_t at = groups_[group_index(depth, d)]; at != none; at = signatures_[at].next) {
        by_reach_.push_back(signatures_[at]);
        least = std::min(least, signatures_[at].least);
    }
    const window part = window_of(depth, d, limit - least);
    if (part.first_b > part.last_b)
        return;
    std::ranges::sort(by_reach_, std::greater{}, &signature::reach);

    const int first_a = std::max({0, d - n_, part.first_sum - part.last_b});
    const int last_a = std::min(part.last_b, part.last_sum - part.first_b);
    cost* const minima = minima_.data();
    std::fill(minima + std::min(first_a, last_a + 1), minima + last_a + 1, unreachable);
    const cost_bounds::to_go rest = to_go(depth + 1);
    auto joining = by_reach_.begin();
    for (int b = std::min<int>(part.last_b, joining->reach); b >= part.first_b; --b) {
        for (; joining != by_reach_.end() && joining->reach >= b; ++joining)
            for (int a = std::max<int>(joining->m, first_a);
                 a <= last_a && minima[a] > joining->least; ++a)
                minima[a] = joining->least;
        const int from = std::max(first_a, part.first_sum - b);
        const int to = std::min({last_a, b, part.last_sum - b});
        if (from > to)
            continue;
        const matrix_row row{minima + from, bounds_.after_leaves() + from,
                             bounds_.after_masters()[b], &rest.of(2 * d - b - from),
                             static_cast<std::size_t>(to - from + 1)};
        const std::size_t count = filter_row_(row, limit, columns_.data());
        for (const std::uint16_t column : std::span(columns_).first(count))
            store(depth + 1, 2 * d - b - from - column,
                  {row.minima[column] + row.after_leaves[column] + row.after_masters, none,
                   static_cast<std::int16_t>(b), static_cast<std::int16_t>(d - b)});
    }
}

/// Among the signatures of a group that can expand to the entry (a, b). Null if there is none.
const signature_table::signature* signature_table::cheapest(int depth, int d, int a, int b) const {
    const signature* best = nullptr;
    for (std::uint32_t at = groups_[group_index(depth, d)]; at != none; at = signatures_[at].next) {
        const signature& one = signatures_[at];
        if (one.m <= a && one.reach >= b && (best == nullptr || one.least < best->least))
            best = &one;
    }
    return best;
}

/// A signature tells the entry that it was: b is its m, the group before is m + reach, and a
/// follows from the two groups.
void signature_table::trace(int tree, tree_shape& shape) const {
    shape.clear();
    for (int depth = end_depth_, d = 2 * n_, a = n_, b = n_;; --depth) {
        const signature& from = *cheapest(depth, d, a, b);
        shape.push_back({a - from.m, b - a});
        if (&from == signatures_.data())
            break;
        b = from.m;
        a = 2 * (from.m + from.reach) - b - d;
        d = from.m + from.reach;
    }
    shape.resize(shape.size() + static_cast<std::size_t>(tree));
    std::ranges::reverse(shape);
}

} // namespace aifv::detail
