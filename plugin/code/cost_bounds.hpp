#pragma once

// Lower bounds on what it costs to finish a tree, by which the dynamic program skips signatures.
//
// Say that a level has placed `a` symbols once its leaves are filled, and `b` with its masters too.
// It then costs C W'(a) + (1 - C) W'(b), and leads from the paper's group d to group 2d - a - b.
// It must have a >= d - n, or nodes would be left without symbols. A real tree also needs its
// counts to rise from level to level, and a free node for each symbol. Forget those two rules, and
// the cost to go depends on d alone. Its slopes then come from merging sorted lists and adding
// neighbours, much as in Larmore and Hirschberg's package-merge. Few trees gain by breaking the
// rules, so the bound is often exact.

#include "code/weights.hpp"

namespace aifv::detail {

/// Each array of costs is followed by this many, so that vector loads may overrun.
inline constexpr std::size_t cost_padding = 8;

class cost_bounds {
public:
    /// Bounds for finishing in up to `levels` more levels.
    void compute(std::span<const cost> weights, master_cost share, int levels);

    /// C W'(a) and (1 - C) W'(b).
    [[nodiscard]] const cost* after_leaves() const { return after_leaves_.data(); }
    [[nodiscard]] const cost* after_masters() const { return after_masters_.data(); }

    /// The cheapest level with a given a + b.
    struct level {
        cost least; ///< Convex in the sum, and so at times a little less than the level costs.
        int b;
    };
    [[nodiscard]] const level& cheapest_level(int sum) const {
        return levels_[static_cast<std::size_t>(sum)];
    }

    /// A convex function of the group.
    struct to_go {
        /// By falling group, from 2n on: the order in which a row of a matrix meets them.
        const cost* bounds;
        int first_group; ///< The groups before it cannot finish.
        int last_group;

        [[nodiscard]] const cost& of(int group) const { return bounds[last_group - group]; }
    };
    /// For a group whose own level may be followed by `levels` more.
    [[nodiscard]] to_go within(int levels) const;

private:
    void compute_levels(std::span<const cost> weights, master_cost share);
    bool add_row();

    std::size_t n_ = 0;
    std::vector<cost> after_leaves_;
    std::vector<cost> after_masters_;
    std::vector<level> levels_;
    // Slopes run from the lightest symbol up, and end in a sentinel.
    std::vector<cost> level_slopes_;
    std::vector<cost> slopes_; ///< Of the last row.
    std::vector<cost> next_slopes_;
    std::vector<cost> rows_;
    std::vector<std::size_t> row_sizes_;
};

} // namespace aifv::detail
