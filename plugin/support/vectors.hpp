#pragma once

// For the kernels: the files that are compiled once for each instruction set, with AIFV_VARIANT
// naming it. Whatever such a file calls must be inlined or local to it. Otherwise the linker could
// hand a shared copy, built for AVX-512, to code that runs on any CPU.
//
// With scalable vectors a vector's size is known only at run time, so vectors stand in no array or
// struct.

#include "support/portability.hpp"

AIFV_IGNORE_VECTOR_HEADER_WARNINGS
#include <hwy/highway.h>

// Without vectors, plain loops beat Highway's imitation of them. The kernels also take a vector's
// bytes for little-endian numbers.
#if HWY_TARGET != HWY_SCALAR && HWY_TARGET != HWY_EMU128 &&                                        \
    (!defined(__BYTE_ORDER__) || __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__)
#define AIFV_VECTORS
#endif

namespace aifv::detail::AIFV_VARIANT {

namespace hn = hwy::HWY_NAMESPACE;

/// A bit for each of the mask's elements, which are at most 64.
template <class Tag>
HWY_ATTR HWY_INLINE std::uint64_t bits_of(Tag tag, hn::Mask<Tag> mask) {
    std::uint8_t bytes[8]{};
    hn::StoreMaskBits(tag, mask, bytes);
    if constexpr (hn::MaxLanes(Tag()) <= 8)
        return bytes[0];
    std::uint64_t bits = 0;
    std::memcpy(&bits, bytes, std::min<std::size_t>(hn::MaxLanes(Tag()) / 8, sizeof bits));
    return bits;
}

} // namespace aifv::detail::AIFV_VARIANT
