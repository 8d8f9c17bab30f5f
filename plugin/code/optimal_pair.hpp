#pragma once

#include "code/tree.hpp"

#include <functional>

namespace aifv::detail {

/// The long-run bits a symbol when each symbol picks the tree for the next.
double average_length(const shape_pair& pair, std::span<const double> weights);

/// The iteration on C, over a pass that returns T0(C) and T1(C).
shape_pair iterate_on_master_cost(std::span<const double> weights,
                                  const std::function<shape_pair(double)>& pass);

/// The pair of least average length for two or more weights.
shape_pair optimal_pair(std::span<const double> weights);

} // namespace aifv::detail
