#pragma once

#include "cli/options.hpp"

namespace aifv::cli {

/// Prints the optimal pair for a list of weights. Throws std::invalid_argument.
void show_code(const std::string& weights, style how);

} // namespace aifv::cli
