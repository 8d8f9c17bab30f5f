#pragma once

// From the entries that the lanes have looked up to the bytes of the block.

#include "entropy/lanes.hpp"
#include "entropy/read_table.hpp"

namespace aifv::detail {

/// Without vectors, entries of two symbols cost more to unpack than they save.
AIFV_DECLARE_VARIANTS(extern const bool unpacks_with_vectors)

/// Writes the symbols of one lane's entries, and returns their end. May scribble on 16 bytes more.
AIFV_DECLARE_VARIANTS(std::uint8_t* unpack_entries(const read_table& table,
                                                   const std::uint32_t* entries, std::size_t count,
                                                   std::uint8_t* out))

/// Makes `size` bytes of the block from the symbols of its lanes, which lie `stride` apart.
AIFV_DECLARE_VARIANTS(void interleave_lanes(const std::uint8_t* symbols, std::size_t stride,
                                            std::size_t size, std::uint8_t* out))

} // namespace aifv::detail
