#include "model/log/tokeniser.hpp"

#include "entropy/kernels.hpp"
#include "model/log/read_id.hpp"
#include "model/log/read_number.hpp"
#include "model/lz/history.hpp"

namespace aifv::detail {
namespace {

using namespace scan;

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

inline void tokeniser::read_variable(cursor first_digit, cursor earliest, token& found) {
    const digit_run run = read_digits(first_digit);
    const bool may_be_id =
        is(first_digit - 1, letter) || is(first_digit + run.size, letter) || run.size >= 8;
    if (!may_be_id || !read_id(first_digit, earliest, plain_until_, found))
        read_number(first_digit, run, found);
}

std::size_t tokeniser::next_piece(std::uint8_t* skeleton) {
    return run_for_cpu([&] { return scan_piece(skeleton); });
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
