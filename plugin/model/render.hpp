#pragma once

// Numbers back to text. Each function returns the end of its text, and may scribble 16 bytes on.

#include "entropy/bytes.hpp"
#include "entropy/malformed.hpp"
#include "model/shape.hpp"

namespace aifv::detail {

/// The eight digits of a number below 10^8, as values, the first in the lowest byte.
[[gnu::always_inline]] inline std::uint64_t spread_digits(std::uint32_t number) {
    const std::uint64_t fours = number / 10000 | std::uint64_t{number % 10000} << 32;
    const std::uint64_t hundreds = fours * 10486 >> 20 & 0x0000007F0000007F;
    const std::uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
    const std::uint64_t tens = twos * 103 >> 10 & 0x000F000F000F000F;
    return tens | (twos - 10 * tens) << 8;
}

/// A number below 10^8, padded with zeros to a width from 1 to 8.
[[gnu::always_inline]] inline std::uint8_t* render_short(std::uint8_t* out, std::uint32_t number,
                                                         unsigned width) {
    const std::uint64_t digits = spread_digits(number);
    const auto unused =
        static_cast<unsigned>(std::countr_zero(digits | std::uint64_t{1} << (64 - 8 * width))) & 56;
    store(out, (digits | 0x3030303030303030) >> unused);
    return out + 8 - unused / 8;
}

[[gnu::always_inline]] inline std::uint8_t* render_decimal(std::uint8_t* out, std::uint64_t number,
                                                           unsigned width) {
    constexpr std::uint64_t eight_digits = 100000000;
    if (number < eight_digits && width <= 8) [[likely]]
        return render_short(out, static_cast<std::uint32_t>(number), std::max(width, 1U));
    require(number < eight_digits * eight_digits, "a number has more than 16 digits");
    out = render_short(out, static_cast<std::uint32_t>(number / eight_digits),
                       std::max(width, 9U) - 8);
    return render_short(out, static_cast<std::uint32_t>(number % eight_digits), 8);
}

/// Eight hex digits, the first in the lowest byte.
inline std::uint64_t spell_hex(std::uint32_t number, bool upper) {
    constexpr std::uint64_t ones = 0x0101010101010101;
    std::uint64_t digits = (number >> 16 | std::uint64_t{number} << 32) & 0x0000FFFF0000FFFF;
    digits = (digits >> 8 | digits << 16) & 0x00FF00FF00FF00FF;
    digits = (digits >> 4 | digits << 8) & 15 * ones;
    const std::uint64_t letters = (digits + 6 * ones) >> 4 & ones;
    return digits + '0' * ones + letters * (upper ? 'A' - '9' - 1 : 'a' - '9' - 1);
}

inline std::uint8_t* render_hex(std::uint8_t* out, std::uint64_t number, shape spelling) {
    std::memcpy(out, "0x", 2);
    out += is_prefixed(spelling) ? 2 : 0;
    const unsigned size =
        std::max(width_of(spelling), (static_cast<unsigned>(std::bit_width(number | 1)) + 3) / 4);
    const std::uint64_t aligned = number << (64 - 4 * size);
    const bool upper = numeral_of(spelling) == numeral::upper_hex;
    store(out, spell_hex(static_cast<std::uint32_t>(aligned >> 32), upper));
    store(out + 8, spell_hex(static_cast<std::uint32_t>(aligned), upper));
    return out + size;
}

inline std::uint8_t* render_groups(std::uint8_t* out, std::uint64_t number, shape spelling) {
    std::array<std::uint32_t, max_groups> parts{};
    const unsigned fields = groups_of(spelling);
    const unsigned count = group_count(spelling);
    for (unsigned group = count; group-- > 0;) {
        const std::uint32_t radix = group_radix[fields >> 6 * group & 15];
        parts[group] = static_cast<std::uint32_t>(number % radix);
        number /= radix;
    }
    out = render_decimal(out, number, width_of(spelling));
    for (unsigned group = 0; group < count; ++group) {
        const unsigned style = fields >> 6 * group & 15;
        *out++ = group_separators[fields >> (6 * group + 4) & 3];
        out = render_decimal(out, parts[group],
                             style < group_style::sixty    ? style
                             : style == group_style::sixty ? 2
                                                           : 1);
    }
    return out;
}

[[gnu::always_inline]] inline std::uint8_t* render_number(std::uint8_t* out, std::uint64_t number,
                                                          shape spelling) {
    if (spelling <= max_digits)
        return render_decimal(out, number, spelling);
    return groups_of(spelling) != 0 ? render_groups(out, number, spelling)
                                    : render_hex(out, number, spelling);
}

} // namespace aifv::detail
