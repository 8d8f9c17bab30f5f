#include "model/tokeniser.hpp"

#include "entropy/tuned.hpp"
#include "model/text_history.hpp"

namespace aifv::detail {
namespace {

using cursor = const std::uint8_t*;

constexpr unsigned digit = 1;
constexpr unsigned lower_hex = 2;
constexpr unsigned upper_hex = 4;
constexpr unsigned lower_other = 8;
constexpr unsigned upper_other = 16;
constexpr unsigned joiner = 32; ///< May stand inside base64.
constexpr unsigned separator = 64;
constexpr unsigned hex_letter = lower_hex | upper_hex;
constexpr unsigned hex = digit | hex_letter;
constexpr unsigned lower = lower_hex | lower_other;
constexpr unsigned upper = upper_hex | upper_other;
constexpr unsigned letter = lower | upper;
constexpr unsigned alphanumeric = digit | letter;

constexpr auto classes = [] {
    std::array<std::uint8_t, 256> table{};
    for (unsigned at = 0; at < 26; ++at) {
        table['0' + at % 10] = digit;
        table['a' + at] = at < 6 ? lower_hex : lower_other;
        table['A' + at] = at < 6 ? upper_hex : upper_other;
    }
    table['+'] = table['/'] = table['-'] = table['_'] = joiner;
    table[':'] = table['.'] = separator;
    table['-'] |= separator;
    return table;
}();

bool is(cursor at, unsigned wanted) {
    return (classes[*at] & wanted) != 0;
}

struct digit_run {
    unsigned size = 0; ///< Stops counting at max_digits.
    std::uint64_t number = 0;
};

/// Up to eight digits at once.
[[gnu::always_inline]] inline digit_run read_8_digits(cursor at) {
    constexpr std::uint64_t ones = 0x0101010101010101;
    std::uint64_t digits = load<std::uint64_t>(at) ^ '0' * ones;
    const std::uint64_t others = ((digits + 0x76 * ones) | digits) & 0x80 * ones;
    const auto size = static_cast<unsigned>(std::countr_zero(others)) / 8;
    digits = digits << (32 - 4 * size) << (32 - 4 * size);
    digits = (digits * 2561 >> 8) & 0x00FF00FF00FF00FF;
    digits = (digits * 6553601 >> 16) & 0x0000FFFF0000FFFF;
    return {size, digits * 42949672960001 >> 32};
}

[[gnu::always_inline]] inline digit_run read_digits(cursor at) {
    const digit_run head = read_8_digits(at);
    if (head.size < 8)
        return head;
    const digit_run tail = read_8_digits(at + 8);
    return {8 + tail.size,
            tail.size == 0 ? head.number : head.number * group_radix[tail.size] + tail.number};
}

bool has_leading_zero(cursor at, unsigned size) {
    return size > 1 && *at == '0';
}

void set_integer(token& found, cursor at, digit_run run) {
    found = {at,
             run.size,
             false,
             word_form::text,
             run.number,
             make_shape(has_leading_zero(at, run.size) ? run.size : 0),
             make_shape(run.size)};
}

/// Extends an integer over the groups that follow it.
class compound {
public:
    explicit compound(token& found) : found_(found), digits_(found.size) {}

    [[nodiscard]] cursor end() const { return found_.text + found_.size; }
    /// The digits after `mark`, if that is what comes next.
    [[nodiscard]] digit_run after(std::uint8_t mark) const {
        return *end() == mark ? read_digits(end() + 1) : digit_run{};
    }

    /// `padded` and `bare` are two styles of one radix, or the same style.
    bool add(digit_run run, unsigned padded, unsigned bare) {
        if (groups_ == max_groups || digits_ + std::max(run.size, 3U) > max_digits)
            return false;
        const auto mark = static_cast<unsigned>(std::ranges::find(group_separators, *end()) -
                                                group_separators.begin());
        const bool full = run.size == (padded == group_style::sixty ? 2 : padded);
        const bool zero = has_leading_zero(end() + 1, run.size);
        if (!full && zero)
            return false;
        found_.usual |= group_field(groups_, full ? padded : bare, mark);
        found_.other |= group_field(groups_, zero ? padded : bare, mark);
        found_.number = found_.number * group_radix[padded] + run.number;
        found_.size += 1 + run.size;
        digits_ += padded == group_style::sixty ? 2 : std::max(run.size, padded == bare ? 0U : 3U);
        ++groups_;
        return true;
    }

    bool add_time() {
        for (digit_run run = after(':'); groups_ < 2 && run.size - 1 < 2 && run.number < 60;
             run = after(':'))
            if (!add(run, group_style::sixty, group_style::bare_sixty))
                break;
        if (groups_ == 0)
            return false;
        const digit_run run = *end() == ',' ? after(',') : *end() == '.' ? after('.') : after(':');
        if (groups_ == 2 && run.size - 1 < 3 && *end() == ':')
            add(run, 3, group_style::bare_thousand);
        else if (groups_ == 2 && run.size - 1 < 9 && (*end() != ',' || run.size % 3 == 0))
            add(run, run.size, run.size);
        return true;
    }

    bool add_address() {
        cursor at = end();
        std::uint64_t number = found_.number;
        for (int group = 0; group < 3; ++group) {
            const digit_run run = *at == '.' ? read_8_digits(at + 1) : digit_run{};
            if (run.size == 0 || run.number > 255 || has_leading_zero(at + 1, run.size))
                return false;
            number = number << 8 | run.number;
            at += 1 + run.size;
        }
        found_.size = static_cast<std::uint32_t>(at - found_.text);
        found_.number = number;
        found_.usual |= address_shape;
        found_.other = found_.usual;
        return true;
    }

    void add_date() {
        const cursor at = end();
        if (at[3] == '-' && read_8_digits(at + 1).size == 2 && read_8_digits(at + 4).size == 2) {
            add(after('-'), 2, 2);
            add(after('-'), 2, 2);
        }
    }

    void add_decimals() {
        for (digit_run run = after('.'); run.size - 1 < 9; run = after('.'))
            if (!add(run, run.size, run.size))
                break;
    }

private:
    token& found_;
    unsigned digits_;
    unsigned groups_ = 0;
};

void read_groups(token& found) {
    compound groups(found);
    if (*groups.end() == ':' && found.size <= 2) {
        // A clock is usually padded.
        token clock = found;
        clock.usual = make_shape(found.size == 2 ? 2 : 0);
        clock.other = found.usual;
        if (compound(clock).add_time())
            found = clock;
    } else if (*groups.end() == '-' && found.size == 4) {
        groups.add_date();
    } else if (*groups.end() == '.' && (found.size > 3 || !groups.add_address())) {
        groups.add_decimals();
    }
}

/// A hex number, or a word if it is too long for that. `seen` holds the classes of its digits.
void set_hex(token& found, cursor first, cursor last, unsigned seen, bool prefixed) {
    const auto size = static_cast<unsigned>(last - first);
    const bool is_upper = (seen & upper_hex) != 0;
    found = {first, size, true, is_upper ? word_form::upper_hex : word_form::lower_hex};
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
    found.other = make_shape(size, digits, prefixed);
    found.usual =
        has_leading_zero(first, size) || size == 8 ? found.other : make_shape(0, digits, prefixed);
    if (found.usual == found.other && !has_leading_zero(first, size))
        found.other = make_shape(0, digits, prefixed);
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

/// Whether a field starts at `at`. Numbers need no cut: they are variables already.
bool starts_field(cursor at) {
    switch (at[-1]) {
    case '"':
        return (*at == ',' || *at == ' ') && at[-2] != '\\' && (at[1] == '"' || at[2] == '"');
    case '=':
        return is(at, letter) || *at == '/' || *at == '"';
    case ',':
    case '\t':
    case ';':
    case '|':
        return is(at, letter) || *at == '/';
    default:
        return false;
    }
}

bool starts_word(cursor at) {
    return at[-1] == ' ' && (is(at, letter) || *at == '/' || *at == '[');
}

} // namespace

std::size_t count_fields(byte_view text) {
    std::size_t fields = 1;
    for (std::size_t at = 2; at + 2 < text.size(); ++at)
        fields += starts_field(&text[at]) ? 1 : 0;
    return fields;
}

void tokeniser::start(byte_view block, const block_survey& found) {
    block_.clear();
    block_.prepare(block.size() + 2 * slack);
    std::memset(block_.extend(slack), 0, slack);
    block_.append(block);
    std::memset(block_.extend(slack), 0, slack);
    begin_ = next_ = plain_until_ = block_.data() + slack;
    end_ = begin_ + block.size();
    line_end_ = found.line_end;
    clocks_end_lines_ = found.records == record_end::clock;
    last_clock_ = nullptr;
    stops_.resize(block.size() / 64 + 2);
    marked_words_ = 0;
}

void tokeniser::cut_at(cut finest) {
    cut_ = finest;
    marked_words_ = static_cast<std::size_t>(next_ - begin_) / 64;
}

void tokeniser::mark_stops_until(cursor limit) {
    const auto needed =
        static_cast<std::size_t>(limit - begin_) / 64 + 4; // a variable may cross it
    const std::size_t all = stops_.size() - 1;
    if (marked_words_ >= std::min(needed, all))
        return;
    const std::array<std::uint8_t, 8> delimiters{line_end_, '"', '=', ',', '\t', ';', '|', ' '};
    const std::size_t words = std::min(needed + 256, all);
    kernels().mark_stops(begin_ + 64 * marked_words_, words - marked_words_, delimiters.data(),
                         cut_ == cut::lines    ? 1
                         : cut_ == cut::fields ? 7
                                               : 8,
                         &stops_[marked_words_]);
    marked_words_ = words;
    stops_[words] = 1;
}

cursor tokeniser::next_stop(cursor from) const {
    const auto offset = static_cast<std::size_t>(from - begin_);
    std::size_t word = offset / 64;
    std::uint64_t stops = stops_[word] & ~std::uint64_t{0} << offset % 64;
    while (stops == 0)
        stops = stops_[++word];
    return begin_ + 64 * word + std::countr_zero(stops);
}

[[gnu::noinline]] bool tokeniser::read_mixed(cursor first_digit, cursor earliest, token& found) {
    if (first_digit[0] == '0' && first_digit[1] == 'x' && is(first_digit + 2, hex)) {
        cursor last = first_digit + 2;
        const unsigned seen = skip_hex(last, first_digit);
        set_hex(found, first_digit + 2, last, seen, true);
        if (found.is_word)
            set_integer(found, first_digit, {1, 0}); // the word follows as a variable of its own
        return true;
    }
    earliest = std::max(earliest, first_digit - std::min<std::ptrdiff_t>(first_digit - begin_, 32));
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

    if (first_digit < plain_until_)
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
        plain_until_ = last;
        return false;
    }
    found = {first, static_cast<std::uint32_t>(last - first), true, word_form::text};
    return true;
}

inline void tokeniser::read_variable(cursor first_digit, cursor earliest, token& found) {
    digit_run run = read_digits(first_digit);
    const cursor last = first_digit + run.size;
    if ((is(first_digit - 1, letter) || is(last, letter) || run.size >= 8) &&
        read_mixed(first_digit, earliest, found))
        return;
    if (run.size == max_digits && is(last, digit)) [[unlikely]] {
        // The last sixteen digits make the next variable; those before them change more slowly.
        run.size = std::min(read_digits(last).size, max_digits);
        run.number = 0;
        for (cursor at = first_digit; at != first_digit + run.size; ++at)
            run.number = 10 * run.number + (*at - '0');
    }
    set_integer(found, first_digit, run);
    if (is(first_digit + run.size, separator) && is(first_digit + run.size + 1, digit))
        read_groups(found);
}

std::size_t tokeniser::next_piece(std::uint8_t* skeleton) {
    return run_tuned([&] { return scan_piece(skeleton); });
}

inline std::size_t tokeniser::scan_piece(std::uint8_t* skeleton) {
    const cursor limit =
        next_ + std::min<std::size_t>(end_ - next_, max_skeleton_size - 2 * max_word_size);
    mark_stops_until(limit);
    std::uint8_t* out = skeleton;
    std::size_t count = 0;
    cursor copied = next_;
    cursor stop = next_stop(next_);
    for (; stop < limit; stop = next_stop(stop)) {
        if (!is(stop, digit)) {
            ++stop;
            if (stop[-1] == line_end_ || starts_field(stop) || starts_word(stop))
                break;
            continue;
        }
        if (count == tokens_.size())
            tokens_.resize(2 * count + 32);
        token& found = tokens_[count++];
        read_variable(stop, copied, found);
        const auto literals = static_cast<std::size_t>(found.text - copied);
        copy_with_overrun(out, copied, literals);
        out += literals;
        *out++ = variable_mark;
        stop = copied = found.text + found.size;
        if (clocks_end_lines_ && group_count(found.usual) >= 2 &&
            separator_of(found.usual, 0) == ':') [[unlikely]] {
            last_clock_ = stop;
            break;
        }
    }
    next_ = std::max(copied, std::min(stop, limit));
    copy_with_overrun(out, copied, static_cast<std::size_t>(next_ - copied));
    out += next_ - copied;
    *out++ = end_mark;
    token_count_ = count;
    return static_cast<std::size_t>(out - skeleton);
}

} // namespace aifv::detail
