#pragma once

#include "model/log/shape.hpp"
#include "support/raw_memory.hpp"

#include <algorithm>

namespace aifv::detail {

/// Common shapes have short cuts. They give what the general code would.
enum class layout : std::uint8_t {
    integer,
    word,
    clock_and_fraction,
    fraction,
    long_fraction,
    spaced_integer,
    clock,
    address,
    hex,
    other
};

/// A shape, taken apart once for all the numbers that have it.
struct number_format {
    shape spelling = 0;
    layout kind = layout::integer;
    std::uint8_t width = 1;     ///< With the fraction's digits, where there is one.
    std::uint8_t decimals = 0;  ///< The style of the last group.
    std::uint8_t separator = 0; ///< Before that.
};

inline layout layout_of(shape spelling) {
    constexpr shape clock = make_shape(2) | group_field(0, group_style::sixty, 0) |
                            group_field(1, group_style::sixty, 0);
    const unsigned groups = group_count(spelling);
    const unsigned width = std::max(width_of(spelling), 1U);
    if (is_hex(spelling))
        return layout::hex;
    if (groups == 0 && numeral_of(spelling) == numeral::decimal)
        return layout::integer;
    if (groups == 0)
        return width <= 8 ? layout::spaced_integer : layout::other;
    if (spelling == clock)
        return layout::clock;
    if (spelling == address_shape)
        return layout::address;
    const unsigned decimals = style_of(spelling, groups - 1);
    if (groups == 3 && decimals < group_style::sixty &&
        (low_bits(spelling, 20) & ~shape_flag) == clock)
        return layout::clock_and_fraction;
    if (groups != 1 || decimals >= group_style::sixty)
        return layout::other;
    return width + decimals <= 8 ? layout::fraction : layout::long_fraction;
}

inline number_format format_of(shape spelling) {
    const unsigned groups = group_count(spelling);
    const unsigned decimals = groups == 0 ? 0 : style_of(spelling, groups - 1);
    return {spelling, layout_of(spelling),
            static_cast<std::uint8_t>(std::max(width_of(spelling), 1U) + decimals),
            static_cast<std::uint8_t>(decimals),
            groups == 0 ? std::uint8_t{0} : separator_of(spelling, groups - 1)};
}

} // namespace aifv::detail
