#pragma once

#include <bit>
#include <cstdint>
#include <string>

namespace aifv::detail {

/// How a dictionary's id is shown to users: as eight hex digits.
inline std::string dictionary_name(std::uint32_t id) {
    std::string digits(8, '0');
    for (char& digit : digits)
        digit = "0123456789abcdef"[(id = std::rotl(id, 4)) & 15];
    return digits;
}

} // namespace aifv::detail
