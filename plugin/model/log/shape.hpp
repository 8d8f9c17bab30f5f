#pragma once

// How a number is written out. A variable's text is a number and a shape.

#include "model/alphabets.hpp"

namespace aifv::detail {

enum class numeral : std::uint8_t {
    decimal,
    lower_hex,
    upper_hex,
    spaced, ///< Decimal, padded with spaces instead of zeros. Not in version 1.
};

/// A group of digits after the first, such as the minutes of a time. Styles 1 to 9 are that many
/// decimal digits; these are the others.
namespace group_style {
inline constexpr unsigned sixty = 10;         ///< 00 to 59
inline constexpr unsigned bare_sixty = 11;    ///< 0 to 59
inline constexpr unsigned bare_thousand = 12; ///< 0 to 999
inline constexpr unsigned bare_byte = 13;     ///< 0 to 255
inline constexpr unsigned count = 14;
} // namespace group_style

inline constexpr std::array<std::uint32_t, group_style::count> group_radix{
    0, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000, 1000000000, 60, 60, 1000, 256};
inline constexpr std::array<std::uint8_t, 4> group_separators{':', '.', ',', '-'};
inline constexpr unsigned max_groups = 4;
inline constexpr unsigned max_digits = 16;

/// Packed as in the stream, from bit 0: the least width of the first group (5 bits), the numeral
/// (2), a flag (1), and then for each further group a style (4) and a
/// separator (2).
using shape = std::uint32_t;

/// In hex, the flag puts "0x" first. In decimal it drops the zeros that end the last group, all but
/// one digit; version 1 lacks that.
inline constexpr shape shape_flag = 1 << 7;
/// The width and the numeral.
inline constexpr shape padding_fields = shape_flag - 1;

constexpr shape make_shape(unsigned width, numeral digits = numeral::decimal,
                           bool prefixed = false) {
    return width | static_cast<unsigned>(digits) << 5 | (prefixed ? shape_flag : 0);
}
constexpr shape group_field(unsigned index, unsigned style, unsigned separator) {
    return (style | separator << 4) << (8 + 6 * index);
}
constexpr unsigned width_of(shape of) {
    return of & 31;
}
constexpr numeral numeral_of(shape of) {
    return static_cast<numeral>(of >> 5 & 3);
}
constexpr bool is_hex(shape of) {
    return numeral_of(of) == numeral::lower_hex || numeral_of(of) == numeral::upper_hex;
}
constexpr bool has_flag(shape of) {
    return (of & shape_flag) != 0;
}
constexpr unsigned groups_of(shape of) {
    return of >> 8;
}

constexpr unsigned style_of(shape of, unsigned group) {
    return of >> (8 + 6 * group) & 15;
}
constexpr std::uint8_t separator_of(shape of, unsigned group) {
    return group_separators[of >> (12 + 6 * group) & 3];
}
constexpr unsigned group_count(shape of) {
    return (static_cast<unsigned>(std::bit_width(groups_of(of))) + 5) / 6;
}

/// How many digits a group of this style is padded to.
constexpr unsigned digits_of_style(unsigned style) {
    constexpr std::array<std::uint8_t, group_style::count> digits{0, 1, 2, 3, 4, 5, 6,
                                                                  7, 8, 9, 2, 1, 1, 1};
    return digits[style];
}

constexpr bool is_valid(shape of, unsigned groups, format_version version) {
    for (unsigned group = 0; group < groups; ++group)
        if (style_of(of, group) == 0 || style_of(of, group) >= group_style::count)
            return false;
    if (width_of(of) > max_digits || is_hex(of))
        return width_of(of) <= max_digits && groups == 0;
    if (!feature::recipes.is_in(version))
        return numeral_of(of) == numeral::decimal && !has_flag(of);
    return !has_flag(of) || (groups != 0 && style_of(of, groups - 1) < group_style::sixty);
}

inline constexpr shape address_shape = group_field(0, group_style::bare_byte, 1) |
                                       group_field(1, group_style::bare_byte, 1) |
                                       group_field(2, group_style::bare_byte, 1);

/// A variable as the model remembers it: an index into the segment's shapes above a number.
/// Words, which are not numbers, have a shape index of their own and name a place in the word pool.
using value = std::uint64_t;

inline constexpr unsigned word_shape = 1023;
inline constexpr std::uint64_t number_mask = (std::uint64_t{1} << number_bits) - 1;

constexpr value make_value(unsigned shape_index, std::uint64_t number) {
    return std::uint64_t{shape_index} << number_bits | number;
}
constexpr unsigned shape_index_of(value of) {
    return static_cast<unsigned>(of >> number_bits);
}
constexpr std::uint64_t number_of(value of) {
    return of & number_mask;
}
constexpr value word_value(std::size_t offset, std::size_t size) {
    return make_value(word_shape, offset << 8 | size);
}
constexpr std::size_t word_offset(value of) {
    return static_cast<std::size_t>(number_of(of) >> 8);
}
constexpr std::size_t word_size(value of) {
    return of & 255;
}

} // namespace aifv::detail
