#pragma once

// Three ways to count bytes. Each adds to the 256 `counts`, and is right for any data.

#include "support/portability.hpp"

namespace aifv::detail {

/// For each two ASCII bytes, how often they stood side by side. All zeros between calls.
struct couple_counts {
    static constexpr std::size_t ascii = 128;
    /// A little longer than it need be, so that a column does not fall into one set of the cache.
    static constexpr std::size_t row_size = ascii + 8;

    std::uint32_t cells[ascii * row_size];
};

/// Different bytes that make up nearly all of some data.
struct heavy_bytes {
    static constexpr std::size_t count = 6;

    std::uint8_t bytes[count];
};

AIFV_DECLARE_VARIANTS(void count_each(const std::uint8_t* data, std::size_t size,
                                      std::uint32_t* counts))

/// Fastest for a long text that is mostly ASCII.
AIFV_DECLARE_VARIANTS(void count_couples(const std::uint8_t* data, std::size_t size,
                                         couple_counts& couples, std::uint32_t* counts))

AIFV_DECLARE_VARIANTS(void count_heavy(const std::uint8_t* data, std::size_t size,
                                       const heavy_bytes& heavy, std::uint32_t* counts))

} // namespace aifv::detail
