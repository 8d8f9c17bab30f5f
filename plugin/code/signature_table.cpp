#include "code/signature_table.hpp"

#include <algorithm>
#include <limits>

namespace aifv::detail {
namespace {
constexpr double unreachable = std::numeric_limits<double>::infinity();
}

signature_table::signature_table(std::span<const double> weights)
    : n_(static_cast<int>(weights.size())), rest_(weights.size() + 1),
      master_rest_(weights.size() + 1), range_minima_(weights.size() + 1),
      rows_((weights.size() + 1) * (weights.size() + 1)) {
    for (int m = n_ - 1; m >= 0; --m)
        rest_[m] = rest_[m + 1] + weights[m];
    std::size_t size = 0;
    for (int p = 0; p <= n_; ++p) {
        for (int m = 0; m + p <= n_; ++m) {
            rows_[p * (n_ + 1) + m] = size;
            size += static_cast<std::size_t>(std::min(m, n_ - m - p) + 1);
        }
    }
    cost_to_go_ = std::make_unique_for_overwrite<double[]>(size);
}

shape_pair signature_table::solve(double master_cost) {
    for (int m = 0; m <= n_; ++m) {
        master_rest_[m] = master_cost * rest_[m];
        cost_to_go_[index({m, 0, 0})] = m == n_ ? 0 : unreachable;
    }
    for (int d = 2 * n_; d > 0; --d)
        fill_group(d);
    return {trace(0), trace(1)};
}

// Every signature of I'(d), where 2m' + 2p' + z' = d, expands into I(d), where 2m + p = d. Put
// (m; p; z) in row m and column m - z of a matrix. The expansions of (m'; p'; z') are then the
// rows up to m' + p' and the columns from m' on: a range minimum, kept here one row at a time.
void signature_table::fill_group(int d) {
    const int first = std::max(0, d - n_);
    double* const minima = range_minima_.data();
    for (int row = first; 2 * row <= d; ++row) {
        const int width = d - 2 * row; // p of the row's entries, z' of its queries
        const double* const entries = &cost_to_go_[index({row, width, 0})];
        minima[row] = unreachable;
        double row_minimum = unreachable;
        for (int column = row; column >= first; --column) {
            const double masters = master_rest_[column] - master_rest_[row];
            row_minimum = std::min(row_minimum, entries[row - column] + masters);
            minima[column] = std::min(minima[column], row_minimum);
        }
        const int last = width == 0 ? row - 1 : row; // (m; 0; 0) has no expansion
        for (int m = width; m <= last; ++m)
            cost_to_go_[index({m, row - m, width})] = rest_[m] + minima[std::max(m, first)];
    }
}

expansion signature_table::best_expansion(signature from) const {
    expansion best;
    double least = unreachable;
    for (int placed = from.p; placed >= 0; --placed) {
        for (int masters = 0; masters <= placed; ++masters) {
            const expansion by{placed - masters, masters};
            const signature to = expand(from, by);
            if (to.m + to.p + to.z > n_)
                break;
            const double cost =
                cost_to_go_[index(to)] + (master_rest_[to.m - to.z] - master_rest_[to.m]);
            if (cost < least) {
                least = cost;
                best = by;
            }
        }
    }
    return best;
}

tree_shape signature_table::trace(int tree) const {
    tree_shape shape(static_cast<std::size_t>(tree));
    for (signature at = origin(tree); at.m < n_; at = expand(at, shape.back()))
        shape.push_back(best_expansion(at));
    return shape;
}

} // namespace aifv::detail
