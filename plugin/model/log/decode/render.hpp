#pragma once

// Numbers back to text. Each function returns the end of its text, and may scribble 16 bytes on.

#include "entropy/malformed.hpp"
#include "model/log/number_format.hpp"
#include "support/raw_memory.hpp"

namespace aifv::detail {

/// The four digits of a number, as values, the first in the lowest byte.
extern const std::array<std::uint32_t, 10000> four_digits;

/// The same for the eight digits of a number below 10^8.
AIFV_ALWAYS_INLINE std::uint64_t spread_digits(std::uint32_t number) {
    return four_digits[number / 10000] | std::uint64_t{four_digits[number % 10000]} << 32;
}

inline constexpr std::uint64_t zero_digits = 0x3030303030303030;
inline constexpr std::uint64_t eight_digits = 100000000;

/// Divides a number below 2^63 by a group's radix, without the CPU's slow division.
AIFV_ALWAYS_INLINE std::uint64_t divide_by_radix(std::uint64_t number, unsigned style) {
    struct reciprocal {
        std::uint64_t factor;
        unsigned shift;
    };
    static constexpr auto reciprocals = [] {
        std::array<reciprocal, group_style::count> all{};
        for (unsigned at = 1; at < all.size(); ++at) {
            const std::uint64_t radix = group_radix[at];
            const auto shift = static_cast<unsigned>(std::bit_width(radix - 1)) - 1;
            const std::uint64_t top = std::uint64_t{1} << (32 + shift);
            all[at] = {((top / radix) << 32) + ((top % radix) << 32) / radix + 1, shift};
        }
        return all;
    }();
    return multiply_high(number, reciprocals[style].factor) >> reciprocals[style].shift;
}

/// Spread digits, padded with zeros to a width from 1 to 8.
AIFV_ALWAYS_INLINE std::uint8_t* render_spread(std::uint8_t* out, std::uint64_t digits,
                                               unsigned width) {
    const auto unused =
        static_cast<unsigned>(std::countr_zero(digits | std::uint64_t{1} << (64 - 8 * width))) & 56;
    store(out, (digits | zero_digits) >> unused);
    return out + 8 - unused / 8;
}

/// The same with spaces, which stop before the last `kept` digits.
AIFV_ALWAYS_INLINE std::uint8_t* render_spaced(std::uint8_t* out, std::uint64_t digits,
                                               unsigned width, unsigned kept) {
    const auto zeros =
        static_cast<unsigned>(std::countr_zero(digits | std::uint64_t{1} << (64 - 8 * kept))) & 56;
    const unsigned unused = std::min(zeros, 64 - 8 * width);
    store(out, ((digits | zero_digits) ^ low_bits(0x1010101010101010, zeros)) >> unused);
    return out + 8 - unused / 8;
}

/// `width` is from 1 to 16.
AIFV_ALWAYS_INLINE std::uint8_t* render_decimal(std::uint8_t* out, std::uint64_t number,
                                                unsigned width) {
    if (number < eight_digits && width <= 8) [[likely]]
        return render_spread(out, spread_digits(static_cast<std::uint32_t>(number)), width);
    require(number < eight_digits * eight_digits, "a number has more than 16 digits");
    out = render_spread(out, spread_digits(static_cast<std::uint32_t>(number / eight_digits)),
                        std::max(width, 9U) - 8);
    store(out, spread_digits(static_cast<std::uint32_t>(number % eight_digits)) | zero_digits);
    return out + 8;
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
    out += has_flag(spelling) ? 2 : 0;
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

/// Any decimal shape.
std::uint8_t* render_groups(std::uint8_t* out, std::uint64_t number, shape spelling);

/// "hh:mm:ss", for fewer than 100 hours.
AIFV_ALWAYS_INLINE void render_clock(std::uint8_t* out, std::uint32_t seconds) {
    const std::uint64_t minutes = seconds / 60;
    const std::uint64_t hours = seconds / 3600;
    const std::uint64_t pairs =
        hours | (minutes - 60 * hours) << 24 | (seconds - 60 * minutes) << 48;
    const std::uint64_t tens = pairs * 103 >> 10 & 0x000F00000F00000F;
    store(out, (tens | (pairs - 10 * tens) << 8) + 0x30303A30303A3030);
}

/// Ends a fraction whose last `decimals` digits, up to 9, are the last of `digits`.
AIFV_ALWAYS_INLINE std::uint8_t* end_fraction(std::uint8_t* end, std::uint64_t digits,
                                              const number_format& format) {
    if (!has_flag(format.spelling))
        return end;
    return end -
           std::min(static_cast<unsigned>(std::countl_zero(digits)) / 8, format.decimals - 1U);
}

/// The separator and the decimals of a number whose part before them is `whole`.
AIFV_ALWAYS_INLINE std::uint8_t* render_decimals(std::uint8_t* out, std::uint64_t number,
                                                 std::uint64_t whole, const number_format& format) {
    const auto part = static_cast<std::uint32_t>(number - whole * group_radix[format.decimals]);
    const std::uint64_t digits = spread_digits(part % eight_digits);
    out[0] = format.separator;
    out[1] = static_cast<std::uint8_t>('0' + part / eight_digits);
    const unsigned shown = std::min<unsigned>(format.decimals, 8);
    store(out + 1 + format.decimals - shown, (digits | zero_digits) >> (64 - 8 * shown));
    return end_fraction(out + 1 + format.decimals, digits, format);
}

AIFV_ALWAYS_INLINE std::uint8_t* render_number(std::uint8_t* out, std::uint64_t number,
                                               const number_format& format) {
    constexpr std::uint64_t clock_limit = 360000;
    const layout kind = format.kind;
    if (kind == layout::integer)
        return render_decimal(out, number, format.width);
    if (kind == layout::clock_and_fraction) {
        const std::uint64_t whole = divide_by_radix(number, format.decimals);
        if (whole < clock_limit) [[likely]] {
            render_clock(out, static_cast<std::uint32_t>(whole));
            return render_decimals(out + 8, number, whole, format);
        }
    } else if (kind == layout::fraction && number < eight_digits) {
        const std::uint64_t digits = spread_digits(static_cast<std::uint32_t>(number));
        out = numeral_of(format.spelling) == numeral::spaced
                  ? render_spaced(out, digits, format.width, format.decimals + 1U)
                  : render_spread(out, digits, format.width);
        store(out - format.decimals,
              (digits | zero_digits) >> (64 - 8 * format.decimals) << 8 | format.separator);
        return end_fraction(out + 1, digits, format);
    } else if ((kind == layout::fraction || kind == layout::long_fraction) &&
               numeral_of(format.spelling) == numeral::decimal) {
        const std::uint64_t whole = divide_by_radix(number, format.decimals);
        return render_decimals(render_decimal(out, whole, format.width - format.decimals), number,
                               whole, format);
    } else if (kind == layout::spaced_integer && number < eight_digits) {
        return render_spaced(out, spread_digits(static_cast<std::uint32_t>(number)), format.width,
                             1);
    } else if (kind == layout::clock && number < clock_limit) {
        render_clock(out, static_cast<std::uint32_t>(number));
        return out + 8;
    } else if (kind == layout::address && number >> 32 == 0) {
        out = render_small(out, number >> 24);
        for (const unsigned shift : {16U, 8U, 0U}) {
            *out = '.';
            out = render_small(out + 1, number >> shift & 255);
        }
        return out;
    } else if (kind == layout::hex) {
        return render_hex(out, number, format.spelling);
    }
    return render_groups(out, number, format.spelling);
}

} // namespace aifv::detail
