#pragma once

#include "code/cost_bounds.hpp"
#include "code/matrix_row.hpp"
#include "code/tree.hpp"

namespace aifv::detail {

inline constexpr int no_depth_limit = 1 << 20;

/// The O(n^3) dynamic program. It keeps its memory from one use to the next.
class signature_table {
public:
    /// T0(C) and T1(C), the trees of least cost among those no deeper than `max_depth`. Takes two
    /// or more scaled weights, for which T1 has room: 4n <= 3 * 2^max_depth.
    void solve(std::span<const cost> weights, master_cost share, int max_depth, shape_pair& trees);

private:
    static constexpr std::uint32_t none = ~std::uint32_t{0};

    /// A signature (m; p; z), in the list of its group 2m + 2p + z.
    struct signature {
        cost least;
        std::uint32_t next;
        std::int16_t m;
        std::int16_t reach; ///< m + p: the most symbols that the next level can have placed.
    };
    /// The part of a group's matrix that may be on a path within the limit.
    struct window {
        int first_sum = 0; ///< Of a + b.
        int last_sum = -1;
        int first_b = 0;
        int last_b = -1;
    };

    bool fill(int tree, cost limit);
    void fill_group(int depth, int d, cost limit);
    [[nodiscard]] window window_of(int depth, int d, cost allowance) const;
    void store(int depth, int d, signature found);
    void trace(int tree, tree_shape& shape) const;
    [[nodiscard]] const signature* cheapest(int depth, int d, int a, int b) const;
    [[nodiscard]] std::size_t group_index(int depth, int d) const;
    [[nodiscard]] cost_bounds::to_go to_go(int depth) const;

    int n_ = 0;
    int max_depth_ = 0;
    int end_depth_ = 0; ///< The level at which the best tree so far ends.
    cost best_ = 0;
    cost_bounds bounds_;
    row_filter filter_row_ = nullptr;
    std::vector<signature> signatures_;
    std::vector<std::uint32_t> groups_; ///< The head of each one's list.
    std::vector<std::size_t> waiting_;  ///< Those that have one, as indices into groups_.
    std::vector<signature> by_reach_;
    std::vector<cost> minima_;
    std::vector<std::uint16_t> columns_;
};

} // namespace aifv::detail
