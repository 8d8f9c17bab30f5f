#pragma once

#include "entropy/raw_memory.hpp"

#include <string>

namespace aifv::detail {

/// Says what data that is not ours seems to be, from its first bytes.
std::string describe_foreign(byte_view start);

/// Enough of them to tell.
inline constexpr std::size_t foreign_sample_size = 16;

} // namespace aifv::detail
