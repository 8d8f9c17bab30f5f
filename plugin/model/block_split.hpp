#pragma once

#include "entropy/raw_memory.hpp"

namespace aifv::detail {

/// How much of the block's start to code as a block of its own: all of it, unless it is binary
/// data whose byte frequencies change enough on the way to pay for new codes.
std::size_t uniform_prefix(byte_view block);

} // namespace aifv::detail
