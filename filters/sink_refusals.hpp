#pragma once

namespace aifv::detail {

/// How often in a row a sink may take nothing before it counts as failed.
inline constexpr int max_refusals = 64;

} // namespace aifv::detail
