#pragma once

#include <cstdint>

namespace aifv::detail {

constexpr std::uint64_t scramble(std::uint64_t bits) {
    return bits * 0x9E3779B97F4A7C15;
}

} // namespace aifv::detail
