#pragma once

#include "cli/transfer.hpp"

namespace aifv::cli {

/// Prints what each block holds and costs, then the totals.
void inspect(const transfer& job, const std::string& name);

} // namespace aifv::cli
