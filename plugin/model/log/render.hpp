#pragma once

// Numbers back to text. Each function returns the end of its text, and may scribble 16 bytes on.

#include "entropy/malformed.hpp"
#include "entropy/raw_memory.hpp"
#include "model/log/shape.hpp"

namespace aifv::detail {

/// The eight digits of a number below 10^8, as values, the first in the lowest byte.
AIFV_ALWAYS_INLINE std::uint64_t spread_digits(std::uint32_t number) {
    const std::uint64_t fours = number / 10000 | std::uint64_t{number % 10000} << 32;
    const std::uint64_t hundreds = fours * 10486 >> 20 & 0x0000007F0000007F;
    const std::uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
    const std::uint64_t tens = twos * 103 >> 10 & 0x000F000F000F000F;
    return tens | (twos - 10 * tens) << 8;
}

/// A number below 10^8, padded with zeros to a width from 1 to 8.
AIFV_ALWAYS_INLINE std::uint8_t* render_short(std::uint8_t* out, std::uint32_t number,
                                              unsigned width) {
    const std::uint64_t digits = spread_digits(number);
    const auto unused =
        static_cast<unsigned>(std::countr_zero(digits | std::uint64_t{1} << (64 - 8 * width))) & 56;
    store(out, (digits | 0x3030303030303030) >> unused);
    return out + 8 - unused / 8;
}

AIFV_ALWAYS_INLINE std::uint8_t* render_decimal(std::uint8_t* out, std::uint64_t number,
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
    out[0] = '0';
    out[1] = 'x';
    out += is_prefixed(spelling) ? 2 : 0;
    const unsigned size =
        std::max(width_of(spelling), (static_cast<unsigned>(std::bit_width(number | 1)) + 3) / 4);
    const std::uint64_t aligned = number << (64 - 4 * size);
    const bool upper = numeral_of(spelling) == numeral::upper_hex;
    store(out, spell_hex(static_cast<std::uint32_t>(aligned >> 32), upper));
    store(out + 8, spell_hex(static_cast<std::uint32_t>(aligned), upper));
    return out + size;
}

/// A number below 256: its digits, and their count in the top byte.
inline constexpr auto small_numbers = [] {
    std::array<std::uint32_t, 256> spelt{};
    for (std::uint32_t number = 0; number < 256; ++number) {
        const std::uint32_t digits =
            0x303030 + number / 100 + (number / 10 % 10 << 8) + (number % 10 << 16);
        const std::uint32_t size = number < 10 ? 1 : number < 100 ? 2 : 3;
        spelt[number] = digits >> 8 * (3 - size) | size << 24;
    }
    return spelt;
}();

AIFV_ALWAYS_INLINE std::uint8_t* render_small(std::uint8_t* out, std::uint64_t number) {
    const std::uint32_t spelt = small_numbers[number];
    store(out, spelt);
    return out + (spelt >> 24);
}

AIFV_NEVER_INLINE inline std::uint8_t* render_groups(std::uint8_t* out, std::uint64_t number,
                                                     shape spelling) {
    std::array<std::uint32_t, max_groups> parts{};
    const unsigned count = group_count(spelling);
    for (unsigned group = count; group-- > 0;) {
        const std::uint32_t radix = group_radix[style_of(spelling, group)];
        parts[group] = static_cast<std::uint32_t>(number % radix);
        number /= radix;
    }
    out = render_decimal(out, number, width_of(spelling));
    for (unsigned group = 0; group < count; ++group) {
        const unsigned style = style_of(spelling, group);
        *out++ = separator_of(spelling, group);
        out = render_decimal(out, parts[group],
                             style < group_style::sixty    ? style
                             : style == group_style::sixty ? 2
                                                           : 1);
    }
    return out;
}

/// "hh:mm:ss", for fewer than 100 hours.
AIFV_ALWAYS_INLINE void render_clock(std::uint8_t* out, std::uint32_t seconds) {
    const std::uint64_t minutes = seconds / 60;
    const std::uint64_t hours = seconds / 3600;
    const std::uint64_t pairs =
        hours | (minutes - 60 * hours) << 24 | (seconds - 60 * minutes) << 48;
    const std::uint64_t tens = pairs * 103 >> 10 & 0x000F00000F00000F;
    store(out, (tens | (pairs - 10 * tens) << 8) + 0x30303A30303A3030);
}

/// Common shapes have short cuts. They give what render_groups would.
enum class layout : std::uint8_t {
    integer,
    word,
    clock,
    clock_and_fraction,
    address,
    fraction,
    hex,
    other
};

inline layout layout_of(shape spelling) {
    constexpr shape clock = make_shape(2) | group_field(0, group_style::sixty, 0) |
                            group_field(1, group_style::sixty, 0);
    const unsigned groups = group_count(spelling);
    if (groups == 0)
        return numeral_of(spelling) == numeral::decimal ? layout::integer : layout::hex;
    if (spelling == clock || spelling == address_shape)
        return groups == 2 ? layout::clock : layout::address;
    if (style_of(spelling, groups - 1) > 8)
        return layout::other;
    if (groups == 3 && low_bits(spelling, 20) == clock)
        return layout::clock_and_fraction;
    return groups == 1 ? layout::fraction : layout::other;
}

AIFV_ALWAYS_INLINE std::uint8_t* render_number(std::uint8_t* out, std::uint64_t number,
                                               shape spelling, layout kind) {
    constexpr std::uint64_t clock_limit = 360000;
    if (kind == layout::integer)
        return render_decimal(out, number, spelling);
    if (kind == layout::clock && number < clock_limit) {
        render_clock(out, static_cast<std::uint32_t>(number));
        return out + 8;
    }
    if (kind == layout::address && number >> 32 == 0) {
        out = render_small(out, number >> 24);
        for (const unsigned shift : {16U, 8U, 0U}) {
            *out = '.';
            out = render_small(out + 1, number >> shift & 255);
        }
        return out;
    }
    if (kind == layout::clock_and_fraction || kind == layout::fraction) {
        const unsigned group = kind == layout::fraction ? 0 : 2;
        const unsigned digits = style_of(spelling, group);
        const std::uint64_t whole = number / group_radix[digits];
        if (kind == layout::fraction) {
            out = render_decimal(out, whole, width_of(spelling));
        } else if (whole < clock_limit) {
            render_clock(out, static_cast<std::uint32_t>(whole));
            out += 8;
        } else {
            return render_groups(out, number, spelling);
        }
        *out = separator_of(spelling, group);
        const std::uint64_t fraction =
            spread_digits(static_cast<std::uint32_t>(number % group_radix[digits]));
        store(out + 1, (fraction | 0x3030303030303030) >> (64 - 8 * digits));
        return out + 1 + digits;
    }
    return kind == layout::hex ? render_hex(out, number, spelling)
                               : render_groups(out, number, spelling);
}

} // namespace aifv::detail
