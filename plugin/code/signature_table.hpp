#pragma once

#include "code/tree.hpp"

#include <cstddef>
#include <memory>

namespace aifv::detail {

/// The O(n^3) dynamic program.
///
/// Cost1 = L - C*q0 = (L + C*q1) - C, so both trees minimise L + C*q1 and differ only in where
/// they start. One table of cost-to-go, filled backwards through the paper's groups, serves both.
class signature_table {
public:
    /// Takes two or more positive weights.
    explicit signature_table(std::span<const double> weights);

    /// T0(C) and T1(C), for 0 <= C <= 1.
    shape_pair solve(double master_cost);

private:
    /// Only signatures with m + p + z <= n can finish, and only those are stored.
    [[nodiscard]] std::size_t index(signature at) const {
        return rows_[at.p * (n_ + 1) + at.m] + static_cast<std::size_t>(at.z);
    }
    void fill_group(int d);
    [[nodiscard]] expansion best_expansion(signature from) const;
    [[nodiscard]] tree_shape trace(int tree) const;

    int n_;
    std::vector<double> rest_;        ///< W'(m): the weight of the symbols after the first m.
    std::vector<double> master_rest_; ///< C * W'(m).
    std::vector<double> range_minima_;
    std::vector<std::size_t> rows_;
    std::unique_ptr<double[]> cost_to_go_;
};

} // namespace aifv::detail
