#pragma once

// Integer logarithms. Estimates steer the encoder, and the C library's log2 may round differently
// from one machine to the next, which would change the bytes written.

#include <array>
#include <bit>
#include <cstdint>

namespace aifv::detail {

/// A number of bits, times one_bit.
using fixed_bits = std::int64_t;
inline constexpr fixed_bits one_bit = 1 << 16;

inline constexpr auto mantissa_logs = [] {
    std::array<std::int32_t, 257> logs{};
    for (std::uint64_t step = 0; step < 256; ++step) {
        std::uint64_t value = (256 + step) << 22; // in [1, 2), with 30 bits of fraction
        for (int bit = 0; bit < 16; ++bit) {
            value = value * value >> 30;
            const auto carry = static_cast<std::int32_t>(value >> 31);
            logs[step] = 2 * logs[step] + carry;
            value >>= carry;
        }
    }
    logs[256] = one_bit;
    return logs;
}();

/// log2 of a positive value.
constexpr fixed_bits fixed_log2(std::uint64_t value) {
    const int zeros = std::countl_zero(value | 1);
    const std::uint64_t mantissa = value << zeros;
    const std::size_t step = mantissa >> 55 & 255;
    const auto between = static_cast<std::int32_t>(mantissa >> 47 & 255);
    return (63 - zeros) * one_bit + mantissa_logs[step] +
           ((mantissa_logs[step + 1] - mantissa_logs[step]) * between >> 8);
}

} // namespace aifv::detail
