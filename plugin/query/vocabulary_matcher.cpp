#include "query/vocabulary_matcher.hpp"

namespace aifv::detail {
namespace {

constexpr std::size_t most_automata = 16;
constexpr std::size_t most_excerpts_of_text = 4;
/// The most bytes to scan for one segment. Scanning a byte costs about as much as decoding one.
constexpr std::size_t most_work = std::size_t{8} << 20;

/// Part of a value's text. On an open side the value may go on.
struct fragment {
    std::string_view text;
    bool open_left;
    bool open_right;
};

bool consists_of(std::string_view text, std::string_view letters) {
    return text.find_first_not_of(letters) == std::string_view::npos;
}

bool may_be_hex(fragment part) {
    if (part.text.starts_with("0x"))
        part.text.remove_prefix(2);
    else if (part.open_left && part.text.starts_with('x'))
        part.text.remove_prefix(1);
    // Digits beyond the bits of a number are padding.
    constexpr std::size_t full_digits = number_bits / 4;
    const std::string_view high =
        part.text.substr(0, part.text.size() - std::min(part.text.size(), full_digits));
    if (!high.empty() && (!consists_of(high.substr(0, high.size() - 1), "0") ||
                          high.back() >= '0' + (1 << number_bits % 4)))
        return false;
    return part.text.size() <= max_digits && (part.open_right || !part.text.empty()) &&
           (consists_of(part.text, "0123456789abcdef") ||
            consists_of(part.text, "0123456789ABCDEF"));
}

/// A decimal value is spaces, and then groups of digits with a separator between any two.
bool may_be_decimal(fragment part) {
    const std::size_t spaces = std::min(part.text.find_first_not_of(' '), part.text.size());
    bool may_separate = part.open_left && spaces == 0;
    std::size_t digits = 0;
    std::size_t groups = 0;
    for (const char byte : part.text.substr(spaces)) {
        const bool is_digit = byte >= '0' && byte <= '9';
        digits = is_digit ? digits + 1 : 0;
        if (!is_digit && (!may_separate || ++groups > max_groups ||
                          std::ranges::count(group_separators, byte) == 0))
            return false;
        if (digits > max_digits)
            return false;
        may_separate = is_digit;
    }
    return digits != 0 || part.open_right;
}

template <class Visit>
AIFV_ALWAYS_INLINE void for_each_bit(std::uint64_t bits, Visit visit) {
    for (; bits != 0; bits &= bits - 1)
        visit(static_cast<std::size_t>(std::countr_zero(bits)));
}

} // namespace

vocabulary_matcher::prefixes vocabulary_matcher::automaton::add_excerpt(std::string_view excerpt,
                                                                        bool ignores_case) {
    const auto bit_of = [&](std::size_t at) { return prefixes{1} << (used + at); };
    for (std::size_t first = 0; first < excerpt.size(); ++first) {
        ending_in[static_cast<std::uint8_t>(excerpt[first])] |= bit_of(first);
        if (ignores_case && excerpt[first] >= 'a' && excerpt[first] <= 'z')
            ending_in[static_cast<std::uint8_t>(excerpt[first] - 'a' + 'A')] |= bit_of(first);
        prefixes& reached = first == 0 ? by_numbers.from_none : by_numbers.from[used + first - 1];
        for (std::size_t last = first; last < excerpt.size(); ++last) {
            fragment number{excerpt.substr(first, last - first + 1), first == 0, true};
            if (!may_be_hex(number) && !may_be_decimal(number))
                break;
            number.open_right = last + 1 == excerpt.size();
            if (may_be_hex(number) || may_be_decimal(number))
                reached |= bit_of(last);
        }
    }
    const prefixes whole = bit_of(excerpt.size() - 1);
    firsts |= bit_of(0);
    lasts |= whole;
    used += excerpt.size();
    for (std::size_t byte = 0; byte < ending_in.size(); ++byte) {
        opened_by[byte] = opening(ending_in[byte] & firsts);
        continued_by[byte] = ending_in[byte] | 1;
    }
    return whole;
}

void vocabulary_matcher::automaton::add_word(byte_view word) {
    const auto add_move = [&](prefixes& reached, prefixes more) {
        if ((more & ~reached) != 0) {
            reached |= more;
            stale = scanned;
        }
    };
    prefixes now = 0;
    prefixes passed = 0;
    for (const std::uint8_t byte : word)
        passed |= now = (now << 1 | firsts) & ending_in[byte];
    add_move(by_values.from_none, now | (passed & lasts));

    // Next, the word as the continuation of a prefix. All prefixes are tried at once: a bit that
    // survives n bytes has moved n places, which tells where it came from.
    now = ~lasts;
    for (std::size_t moved = 1; now != 0 && moved <= word.size(); ++moved, now &= ~lasts) {
        now = now << 1 & ending_in[word[moved - 1]];
        for_each_bit(moved == word.size() ? now : now & lasts, [&](std::size_t bit) {
            add_move(by_values.from[bit - moved], prefixes{1} << bit);
        });
    }
}

vocabulary_matcher::prefixes vocabulary_matcher::automaton::scan_piece(byte_view text,
                                                                       bool has_slots) {
    const prefixes as_literal = ending_in[variable_mark];
    opened_by[variable_mark] = opening(has_slots ? by_values.from_none : as_literal & firsts);
    continued_by[variable_mark] = has_slots ? ~prefixes{0} : as_literal | 1;
    const unsigned slot_mark = has_slots ? variable_mark : 256;

    prefixes now = at_piece_ends;
    prefixes passed = 0;
    for (std::size_t at = 0; at < text.size();) {
        // Skip stretches in which no text can start. Unlike the automaton's steps, these tests do
        // not wait for each other.
        constexpr std::size_t stretch = 8;
        for (; now == 0 && at + stretch < text.size(); at += stretch) {
            prefixes pairs = 0;
            AIFV_UNROLL(8)
            for (std::size_t next = at; next < at + stretch; ++next)
                pairs |= opened_by[text[next]] & continued_by[text[next + 1]];
            if (pairs != 0)
                break;
        }
        for (const std::size_t end = std::min(at + stretch, text.size()); at < end; ++at) {
            if (text[at] == slot_mark)
                for_each_bit(std::exchange(now, by_values.from_none),
                             [&](std::size_t bit) { now |= by_values.from[bit]; });
            else
                now = (now << 1 | firsts) & ending_in[text[at]];
            passed |= now;
        }
    }
    seen |= passed;
    return now;
}

std::size_t vocabulary_matcher::automaton::scan(byte_view history, std::span<const piece> all,
                                                std::size_t from, std::size_t to) {
    std::size_t bytes = 0;
    for (std::size_t index = from; index < to; ++index) {
        const piece& one = all[index];
        const prefixes at_end = scan_piece(history.subspan(one.start, one.size), one.has_slots);
        if ((at_end & ~at_piece_ends) != 0) {
            at_piece_ends |= at_end;
            stale = std::max(scanned, index + 1);
        }
        bytes += one.size;
    }
    scanned = std::max(scanned, to);
    return bytes;
}

vocabulary_matcher::vocabulary_matcher(const wanted_texts& wanted) {
    for (const std::string& text : wanted.texts) {
        if (text.find_first_of(",{}") != std::string::npos || text.starts_with(' ') ||
            text.ends_with(' '))
            suits_sorted_keys_ = false;
        const std::size_t size = std::min(text.size(), width);
        const std::size_t count =
            std::min((text.size() + width - 1) / width, most_excerpts_of_text);
        if (automata_.empty())
            automata_.emplace_back();
        if (count == 0 || automata_.size() > most_automata) {
            automata_.clear();
            return;
        }
        for (std::size_t nth = 0; nth < count; ++nth) {
            if (automata_.back().used + size > width)
                automata_.emplace_back();
            const std::size_t start = nth == 0 ? 0 : (text.size() - size) * nth / (count - 1);
            excerpts_.push_back(
                {automata_.size() - 1,
                 automata_.back().add_excerpt(std::string_view(text).substr(start, size),
                                              wanted.ignores_case),
                 nth + 1 == count});
        }
    }
    for (automaton& one : automata_)
        one.seen = one.by_numbers.from_none;
    if (has_to_give_up())
        automata_.clear();
}

void vocabulary_matcher::clear() {
    for (automaton& one : automata_) {
        one.by_values = one.by_numbers;
        one.at_piece_ends = one.seen = 0;
        one.scanned = one.stale = 0;
    }
    pieces_.clear();
    work_ = 0;
}

void vocabulary_matcher::add_word(byte_view word) {
    for (automaton& one : automata_)
        one.add_word(word);
    work_ += automata_.size() * word.size();
}

bool vocabulary_matcher::has_to_give_up() const {
    bool all_seen = true;
    for (const excerpt& one : excerpts_) {
        all_seen = all_seen && (automata_[one.automaton].seen & one.whole) != 0;
        if (one.ends_text && std::exchange(all_seen, true))
            return true;
    }
    return work_ > most_work;
}

bool vocabulary_matcher::may_hold(byte_view history) {
    for (automaton& one : automata_)
        if (work_ <= most_work)
            work_ += one.scan(history, pieces_, one.scanned, pieces_.size());
    return has_to_give_up();
}

bool vocabulary_matcher::rules_out(byte_view history) {
    if (may_hold(history))
        return false;
    for (automaton& one : automata_)
        while (one.stale != 0 && !has_to_give_up())
            work_ += one.scan(history, pieces_, 0, std::exchange(one.stale, 0));
    return !has_to_give_up();
}

} // namespace aifv::detail
