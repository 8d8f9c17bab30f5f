#include "code/corridor.hpp"

#include "code/fixed_log.hpp"

#include <algorithm>
#include <limits>

namespace aifv::detail {
namespace {

constexpr int corridor_width = 5;
constexpr int reach_per_parent = 3; ///< Counts tried on each side of the likeliest.
constexpr fixed_bits unreachable = std::numeric_limits<fixed_bits>::max();

/// An expansion is made in two half steps, so that each is a search along one line.
enum class half : std::uint8_t { leaves, masters };

/// A signature, possibly halfway through its expansion.
struct partial_tree {
    fixed_bits bound = 0; ///< `cost`, and at least what the remaining symbols will add.
    fixed_bits cost = 0;
    signature at;
    int parent = 0;
};

/// The best few partial trees after one half step, best first.
struct frontier {
    std::array<partial_tree, corridor_width> trees;
    int size = 0;

    [[nodiscard]] fixed_bits admits_below() const {
        return size == corridor_width ? trees.back().bound : unreachable;
    }

    void offer(const partial_tree& tree) {
        int slot = 0;
        while (slot < size && (trees[slot].at.m != tree.at.m || trees[slot].at.p != tree.at.p ||
                               trees[slot].at.z != tree.at.z))
            ++slot;
        if (slot == corridor_width)
            --slot;
        if (slot == size)
            ++size;
        else if (trees[slot].bound <= tree.bound)
            return;
        for (; slot > 0 && trees[slot - 1].bound > tree.bound; --slot)
            trees[slot] = trees[slot - 1];
        trees[slot] = tree;
    }
};

class corridor {
public:
    corridor(std::span<const std::uint64_t> weights, double master_cost, int max_depth)
        : n_(static_cast<int>(weights.size())), max_depth_(max_depth),
          master_cost_(static_cast<fixed_bits>(master_cost * one_bit)), tails_(weights.size() + 1),
          horizons_(6 * weights.size() + 1, static_cast<std::uint16_t>(n_)) {
        fixed_bits weighted_logs = 0;
        for (int m = n_ - 1; m >= 0; --m) {
            const auto weight = static_cast<std::int64_t>(weights[m]);
            const std::int64_t rest = tails_[m + 1].weight + weight;
            weighted_logs += weight * fixed_log2(weights[m]);
            tails_[m] = {rest, rest * fixed_log2(static_cast<std::uint64_t>(rest)) - weighted_logs};
        }
        for (int m = 0, filled = 0; m < n_; ++m) {
            const auto reach = 6 * (m * weights[m] + tails_[m].weight) / weights[m];
            for (; filled <= static_cast<int>(reach) && filled < 6 * n_; ++filled)
                horizons_[filled] = static_cast<std::uint16_t>(m);
        }
    }

    [[nodiscard]] tree_shape search(int tree) const {
        std::vector<frontier> steps(1);
        steps.reserve(2 * static_cast<std::size_t>(max_depth_) + 3);
        steps[0].offer({0, 0, origin(tree), 0});
        for (int depth = tree; steps.back().trees[0].at.m < n_ || steps.size() == 1; ++depth) {
            steps.push_back(advance<half::leaves>(steps.back(), depth));
            steps.push_back(advance<half::masters>(steps.back(), depth));
        }
        tree_shape shape(steps.size() / 2 + static_cast<std::size_t>(tree));
        auto level = shape.rbegin();
        for (std::size_t step = steps.size() - 1, at = 0; step > 0; step -= 2, ++level) {
            const partial_tree& after = steps[step].trees[at];
            const partial_tree& halfway = steps[step - 1].trees[after.parent];
            at = static_cast<std::size_t>(halfway.parent);
            *level = {halfway.at.m - steps[step - 2].trees[at].at.m, after.at.z};
        }
        while (shape.back().leaves == 0)
            shape.pop_back();
        return shape;
    }

private:
    struct tail {
        std::int64_t weight = 0; ///< W'(m)
        fixed_bits entropy = 0;  ///< W'(m) times the entropy of those symbols alone
    };

    /// A lower bound for the symbols after the first m, given `room` quarters of a node at `depth`.
    /// Those up to the horizon take the shortest codeword left; the others their ideal length.
    template <half Step>
    [[nodiscard]] fixed_bits least_cost_to_go(int m, int room, int depth) const {
        constexpr int quarters = Step == half::leaves ? 3 : 2;
        const fixed_bits shortest =
            depth * one_bit + (Step == half::leaves ? master_cost_ : one_bit);
        const int horizon =
            std::max<int>(m, horizons_[std::min(6 * m + room * (6 / quarters), 6 * n_)]);
        const tail& light = tails_[horizon];
        const auto room_left = static_cast<std::uint64_t>(room - quarters * (horizon - m));
        return (tails_[m].weight - light.weight) * shortest + light.entropy +
               light.weight * ((depth + 2) * one_bit - fixed_log2(room_left));
    }

    template <half Step>
    [[nodiscard]] partial_tree place(const partial_tree& from, int count, int depth) const {
        constexpr bool leaves = Step == half::leaves;
        const signature at = from.at;
        partial_tree to;
        to.at = leaves ? signature{at.m + count, at.p - count, at.z} : expand(at, {0, count});
        to.cost = from.cost + (tails_[at.m].weight - tails_[to.at.m].weight) *
                                  (depth * one_bit + (leaves ? 0 : master_cost_));
        const int room = 4 * at.p + 2 * at.z - (leaves ? 4 : 3) * count;
        to.bound = to.cost + least_cost_to_go<Step>(to.at.m, room, depth);
        return to;
    }

    /// The counts after which the tree can still be finished, full and within the depth limit.
    template <half Step>
    [[nodiscard]] std::pair<int, int> feasible_counts(signature at, int depth) const {
        const int unplaced = n_ - at.m;
        const int below = max_depth_ - depth;
        if (below <= 0)
            return {Step == half::leaves ? unplaced : 0, Step == half::leaves ? unplaced : 0};
        const int spare = ((2 * at.p + at.z) << (below - 1)) - unplaced;
        if (Step == half::leaves)
            return {std::max(0, 2 * at.p + at.z - unplaced),
                    std::min(at.p, spare / ((1 << below) - 1))};
        return {0, below < 2 ? 0 : std::min(at.p, spare / ((3 << (below - 2)) - 1))};
    }

    template <half Step>
    [[nodiscard]] frontier advance(const frontier& from, int depth) const {
        frontier next;
        int guess = 0; // neighbours in the corridor end their half step at nearly the same m
        for (int parent = 0; parent < from.size; ++parent) {
            const partial_tree& tree = from.trees[parent];
            if (tree.bound >= next.admits_below())
                break;
            const auto [fewest, most] = feasible_counts<Step>(tree.at, depth);
            const auto bound = [&](int count) { return place<Step>(tree, count, depth).bound; };
            int start = std::clamp(guess - tree.at.m, fewest, most);
            if (parent == 0) { // the bound is convex in the count
                start = fewest;
                for (int high = most; start < high;) {
                    const int middle = (start + high) / 2;
                    if (bound(middle + 1) < bound(middle))
                        start = middle + 1;
                    else
                        high = middle;
                }
                guess = tree.at.m + start;
            }
            for (const int direction : {1, -1}) {
                int count = direction > 0 ? start : start - 1;
                for (int step = 0; step < reach_per_parent && count >= fewest && count <= most;
                     ++step) {
                    partial_tree child = place<Step>(tree, count, depth);
                    child.parent = parent;
                    if (child.bound < next.admits_below())
                        next.offer(child);
                    else if (count != start)
                        break;
                    count += direction;
                }
            }
        }
        return next;
    }

    int n_;
    int max_depth_;
    fixed_bits master_cost_;
    std::vector<tail> tails_;
    /// By six times (m + room counted in shortest codewords): the first symbol whose ideal
    /// codeword is no shorter than those.
    std::vector<std::uint16_t> horizons_;
};

} // namespace

shape_pair corridor_pair(std::span<const std::uint64_t> weights, double master_cost,
                         int max_depth) {
    const corridor paths(weights, master_cost, max_depth);
    return {paths.search(0), paths.search(1)};
}

} // namespace aifv::detail
