#pragma once

#include "model/log/read_number.hpp"

namespace aifv::detail::scan {

/// Reads the hex number, UUID or random-looking word around a digit, if there is one. It starts no
/// sooner than `earliest`. `plain_until` keeps the end of the last word that was found to be none.
bool read_id(cursor first_digit, cursor earliest, cursor& plain_until, token& found);

/// Reads the variable that a digit belongs to.
AIFV_ALWAYS_INLINE void read_variable(cursor first_digit, cursor earliest, cursor& plain_until,
                                      token& found) {
    const digit_run run = read_digits(first_digit);
    const bool may_be_id =
        is(first_digit - 1, letter) || is(first_digit + run.size, letter) || run.size >= 8;
    if (!may_be_id || !read_id(first_digit, earliest, plain_until, found))
        read_number(first_digit, run, found);
}

} // namespace aifv::detail::scan
