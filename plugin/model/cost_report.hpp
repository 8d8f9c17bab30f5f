#pragma once

#include <aifv/report.hpp>

#include "entropy/symbol_tally.hpp"
#include "model/block_kind.hpp"

namespace aifv::detail {

/// Fills in the report's kind and symbols.
void report_costs(block_kind kind, const symbol_tally& tally, block_report& report);

} // namespace aifv::detail
