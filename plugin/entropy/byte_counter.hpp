#pragma once

#include "entropy/count_kernels.hpp"
#include "entropy/lanes.hpp"
#include "support/on_demand.hpp"
#include "support/raw_memory.hpp"

namespace aifv::detail {

using byte_counts = std::array<std::uint32_t, byte_values>;

byte_counts count_bytes(byte_view bytes);

/// Counts only `size` bytes, from all over the data. It is a multiple of 64, and no more than the
/// data.
byte_counts count_sample(byte_view bytes, std::size_t size);

/// Gives the counts of count_bytes(), and is faster on long blocks. It lets a sample choose the
/// kernel.
class byte_counter {
public:
    byte_counts count(byte_view bytes);

private:
    on_demand<couple_counts> couples_;
};

} // namespace aifv::detail
