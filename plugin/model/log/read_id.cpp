#include "model/log/read_id.hpp"

namespace aifv::detail::scan {
namespace {

/// A hex number, or a word if it is too long for that. `seen` holds the classes of its digits.
void set_hex(token& found, cursor first, cursor last, unsigned seen, bool prefixed) {
    const auto size = static_cast<unsigned>(last - first);
    const bool is_upper = (seen & upper_hex) != 0;
    found = {first, static_cast<std::uint16_t>(size), true,
             is_upper ? word_form::upper_hex : word_form::lower_hex};
    if ((seen & hex_letter) == hex_letter) {
        found.form = word_form::text;
        return;
    }
    // Longer ones count as numbers only when padded, or a column of ids would mix the two.
    if (size > 16 || (size > 13 && std::memcmp(first, "000", size - 13) != 0))
        return;
    for (cursor at = first; at != last; ++at)
        found.number = found.number << 4 | hex_digit_value(*at);
    const numeral digits = is_upper ? numeral::upper_hex : numeral::lower_hex;
    found.is_word = false;
    const shape padded = make_shape(size, digits, prefixed);
    const shape bare = has_leading_zero(first, size) ? padded : make_shape(0, digits, prefixed);
    found.usual = size == 8 ? padded : bare;
    found.other = size == 8 ? bare : padded;
    if (prefixed) {
        found.text -= 2;
        found.size += 2;
    }
}

/// Moves `at` over hex digits, as far as a word may reach, and returns their classes.
unsigned skip_hex(cursor& at, cursor first) {
    unsigned seen = 0;
    for (const cursor limit = first + max_word_size; at < limit && is(at, hex); ++at)
        seen |= classes[*at];
    return seen;
}

bool read_uuid(cursor first, token& found) {
    if (first[8] != '-' || first[13] != '-' || first[18] != '-' || first[23] != '-')
        return false;
    unsigned seen = 0;
    unsigned hex_digits = 0;
    for (cursor at = first; at != first + uuid_size; ++at) {
        seen |= classes[*at];
        hex_digits += is(at, hex) ? 1 : 0;
    }
    if (hex_digits != 32 || (seen & hex_letter) == hex_letter)
        return false;
    found = {first, uuid_size, true,
             (seen & upper_hex) != 0 ? word_form::upper_uuid : word_form::lower_uuid};
    return true;
}

/// Names switch between digits and cases now and then; ids do it all the time.
bool looks_random(cursor first, cursor last) {
    std::ptrdiff_t switches = 0;
    for (cursor at = first + 1; at < last; ++at)
        switches += (is(at - 1, digit) && is(at, letter)) ||
                            (is(at - 1, letter) && is(at, digit)) ||
                            (is(at - 1, lower) && is(at, upper))
                        ? 1
                        : 0;
    return switches >= 3 && 5 * switches > last - first && last - first >= 7;
}

} // namespace

bool read_id(cursor first_digit, cursor earliest, cursor& plain_until, token& found) {
    if (first_digit[0] == '0' && first_digit[1] == 'x' && is(first_digit + 2, hex)) {
        cursor last = first_digit + 2;
        const unsigned seen = skip_hex(last, first_digit);
        set_hex(found, first_digit + 2, last, seen, true);
        if (found.is_word)
            set_integer(found, first_digit, {1, 0}); // the word follows as a variable of its own
        return true;
    }
    earliest = std::max(earliest, first_digit - max_word_size / 2);
    cursor first = first_digit;
    while (first > earliest && is(first - 1, hex_letter))
        --first;
    cursor last = first;
    const unsigned seen = skip_hex(last, first);
    if (last - first == 8 && read_uuid(first, found))
        return true;
    const bool alone = !is(first - 1, alphanumeric) && !is(last, alphanumeric);
    if ((seen & hex_letter) != 0 && (seen & hex_letter) != hex_letter &&
        (alone || last - first >= 8)) {
        set_hex(found, first, last, seen, false);
        return true;
    }

    if (first_digit < plain_until)
        return false;
    const auto widen = [&](unsigned over) {
        while (first > earliest && is(first - 1, over))
            --first;
        unsigned cases = 0;
        for (last = first; last < first + max_word_size && is(last, over); ++last)
            cases |= classes[*last];
        return cases;
    };
    const unsigned cases = widen(alphanumeric);
    const cursor word_first = first;
    const cursor word_last = last;
    if ((cases & lower) != 0 && (cases & upper) != 0) {
        widen(alphanumeric | joiner);
        if (!looks_random(first, last)) {
            first = word_first;
            last = word_last;
        }
    }
    if (!looks_random(first, last)) {
        plain_until = last;
        return false;
    }
    found = {first, static_cast<std::uint16_t>(last - first), true, word_form::text};
    return true;
}

} // namespace aifv::detail::scan
