#pragma once

// Cuts a block into pieces, usually lines, and each piece into a skeleton and variables.
//
// There are two ways to do that. follow() takes a guess at the skeleton, and compares the input
// with that skeleton's last piece, 32 bytes at a time. It reads a variable only where they differ,
// so a line that changes in one place costs one number. When the guess is wrong, scan() visits
// every digit and possible end of a piece, which vector code has marked. The input lies between
// margins, so neither needs bounds in its inner loops.

#include "entropy/kernels.hpp"
#include "model/log/log_state.hpp"
#include "model/log/scan/line_ends.hpp"
#include "model/log/scan/phrases.hpp"
#include "model/log/scan/read_id.hpp"
#include "model/log/scan/read_shaped.hpp"

namespace aifv::detail {

/// Where pieces end. Finer cuts suit lines that combine known words in ever new ways.
enum class cut : std::uint8_t { lines, fields, words };

namespace scan {

/// Whether a field starts at `at`. Numbers need no cut: they are variables already.
inline bool starts_field(cursor at) {
    switch (at[-1]) {
    case '"':
        return (*at == ',' || *at == ' ') && at[-2] != '\\' &&
               (at[1] == '"' || (at[1] != '\n' && at[2] == '"'));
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

inline bool starts_word(cursor at) {
    return at[-1] == ' ' && (is(at, letter) || *at == '/' || *at == '[');
}

} // namespace scan

class tokeniser {
public:
    using cursor = scan::cursor;

    /// Forgets the text so far, and keeps its memory. `phrases` may be null.
    void reset(const phrase_fields* phrases) {
        copies_.clear();
        window_ = end_ = nullptr;
        window_start_ = 1;
        phrases_.reset(phrases);
        has_phrases_ = phrases_.any();
    }

    /// It may read this far on either side of a block.
    static constexpr std::size_t margin = 320;

    /// With `has_margins`, the caller's memory reaches that far, and holds a zero or a line feed
    /// just before the block.
    void start(byte_view block, bool has_margins, line_ends ends) {
        // Small blocks are kept end to end, so that a flushed line finds the lines before it.
        if (copies_.empty() || copies_.size() + block.size() > small_blocks_kept) {
            window_start_ += static_cast<std::uint32_t>(end_ - window_);
            copies_.clear();
        }
        // A large block of whole lines is read in place. No token depends on bytes beyond a line
        // feed, so the result is the same as with a copy.
        if (has_margins && block.size() > small_blocks_kept && block.back() == '\n') {
            window_ = next_ = block.data();
        } else {
            copies_.prepare(block.size() + 2 * margin);
            if (copies_.empty())
                std::memset(copies_.extend(margin), 0, margin);
            window_ = copies_.data() + margin;
            next_ = copies_.data() + copies_.size();
            copies_.append(block);
            std::memset(copies_.prepare(margin), 0, margin);
        }
        plain_until_ = next_;
        end_ = next_ + block.size();
        ends_ = ends;
        delimiters_[2] = ends.byte;
        marked_ = nullptr;
        in_long_line_ = false;
    }

    void cut_at(cut finest) {
        cut_ = finest;
        marked_ = nullptr;
    }
    [[nodiscard]] cut current_cut() const { return cut_; }

    enum class review : std::uint8_t { too_early, unchanged, changed };
    /// Chooses the fields that are phrases, from the text around the next piece.
    review review_phrases() {
        constexpr std::ptrdiff_t least_sample = 16384;
        constexpr std::ptrdiff_t most_sample = 98304;
        const cursor last = next_ + std::min(end_ - next_, most_sample);
        const cursor first = last - std::min(last - window_, most_sample);
        if (last - first < least_sample)
            return review::too_early;
        if (!phrases_.choose({first, last}))
            return review::unchanged;
        has_phrases_ = phrases_.any();
        marked_ = nullptr;
        return review::changed;
    }

    [[nodiscard]] bool done() const { return next_ == end_; }
    /// The place of the next piece in the segment's data, plus one, as in skeleton::last_piece.
    [[nodiscard]] std::uint32_t position() const {
        return window_start_ + static_cast<std::uint32_t>(next_ - window_);
    }

    /// Takes the next piece if it has this skeleton, whose last piece had `last_size` bytes. The
    /// tokens are then the variables that may have changed.
    AIFV_ALWAYS_INLINE bool follow(const log_state& state, const lz_history& history,
                                   const skeleton& form, std::size_t last_size) {
        // If the last piece is no longer in the window, compare with the skeleton's own text. Every
        // variable must then be read.
        const bool in_window = form.last_piece >= window_start_;
        cursor old = in_window ? window_ + (form.last_piece - window_start_)
                               : history.text.data() + form.text;
        const cursor old_end = old + (in_window ? last_size : form.size);
        const slot* const slots = state.catalogue.slots.data() + form.first_slot;
        cursor now = next_;
        for (const unsigned ahead : {1024U, 1088U, 1152U, 1216U})
            prefetch(reinterpret_cast<std::uintptr_t>(now) + ahead);
        token* found = tokens_.prepare(form.slots);
        const auto compare = [&] {
            return common_length(old, now,
                                 static_cast<std::size_t>(std::min(old_end - old, end_ - now)));
        };
        std::size_t same = compare();
        std::size_t offset = 0;
        for (std::uint32_t index = 0; index < form.slots; ++index) {
            const slot& at = slots[index];
            offset += at.literals;
            if (offset + at.size < same && in_window) {
                offset += at.size;
                continue;
            }
            if (offset > same)
                return false;
            now += offset;
            old += std::exchange(offset, 0) + (in_window ? at.size : 1);
            const number_format& expected =
                state.values.format(state.catalogue.columns[at.column].latest);
            if (at.has_phrases) {
                if (!read_phrase(now, *found))
                    return false;
            } else if (const cursor after = scan::read_shaped(now, expected, found->number);
                       after != nullptr && *after == *old) [[likely]] {
                found->text = now;
                found->size = static_cast<std::uint16_t>(after - now);
                found->is_word = false;
                found->usual = found->other = expected.spelling;
            } else if (!read_at(now, *found)) {
                return false;
            }
            found->slot = index;
            now += found++->size;
            same = compare();
        }
        if (offset + form.tail > same)
            return false;
        next_ = now + offset + form.tail;
        found->slot = token::no_slot;
        return true;
    }

    struct scanned_piece {
        std::uint32_t skeleton_size;
        bool ends_line;
        bool is_whole; ///< False if only the end of the block has ended it.
    };
    /// Takes the next piece, and writes its skeleton with the end_mark. `skeleton` has room for
    /// max_skeleton_size and slack. The tokens are then all its variables.
    AIFV_ALWAYS_INLINE scanned_piece scan(std::uint8_t* skeleton) {
        using namespace scan;
        const cursor limit = next_ + std::min(end_ - next_, longest_piece);
        const cursor long_from = next_ + (in_long_line_ ? long_line_piece : long_line);
        std::uint8_t* out = skeleton;
        cursor copied = next_;
        cursor stop = next_stop(next_, limit);
        bool ends_line = false;
        bool is_cut = false;
        for (; stop < limit; stop = next_stop(stop, limit)) {
            token& found = *tokens_.prepare(1);
            if (is(stop, digit)) {
                read_variable(stop, copied, plain_until_, found);
                if (found.text[-1] == ' ' && found.text - copied >= 1) [[likely]]
                    take_padding(found, copied);
            } else if (!has_phrases_ || *stop != '"' || !phrases_.opened_by(stop) ||
                       !read_phrase(stop + 1, found)) {
                ++stop;
                ends_line = stop[-1] == '\n' || stop[-1] == ends_.byte ||
                            (stop[-1] == '\r' && *stop != '\n');
                is_cut =
                    ends_line || (cut_ != cut::lines && (starts_field(stop) || starts_word(stop)));
                if (is_cut)
                    break;
                continue;
            }
            found.slot = static_cast<std::uint32_t>(tokens_.size());
            tokens_.extend(1);
            const auto literals = static_cast<std::size_t>(found.text - copied);
            copy_with_overrun(out, copied, literals);
            out += literals;
            *out++ = variable_mark;
            stop = copied = found.text + found.size;
            if (ends_.by == line_ends::kind::clock || stop >= long_from) [[unlikely]] {
                ends_line = ends_.by == line_ends::kind::clock && is_clock(found);
                is_cut = ends_line ||
                         (stop >= long_from && is_cut_point(found.text - literals, literals));
                if (is_cut)
                    break;
            }
        }
        next_ = std::max(copied, std::min(stop, limit));
        copy_with_overrun(out, copied, static_cast<std::size_t>(next_ - copied));
        out += next_ - copied;
        *out++ = end_mark;
        tokens_.prepare(0)->slot = token::no_slot;
        tokens_.clear();
        in_long_line_ = !ends_line && (in_long_line_ || next_ >= long_from);
        return {static_cast<std::uint32_t>(out - skeleton), ends_line, is_cut || next_ != end_};
    }
    /// follow() cannot tell whether its piece lies in a long line, so the caller says.
    void set_in_long_line(bool is) { in_long_line_ = is; }
    [[nodiscard]] bool in_long_line() const { return in_long_line_; }

    /// The tokens of the last piece, ended by one whose slot is no_slot.
    [[nodiscard]] const token* tokens() const { return tokens_.data(); }

private:
    static constexpr std::size_t marked_words = 4;
    static_assert(margin >= 64 * marked_words + slack);
    static constexpr std::size_t small_blocks_kept = std::size_t{128} << 10;
    static constexpr std::ptrdiff_t long_line = 8192;
    static constexpr std::ptrdiff_t long_line_piece = 1024; ///< At least.
    static constexpr unsigned cut_point_bits = 4;
    static constexpr std::ptrdiff_t longest_piece =
        max_skeleton_size - std::size_t{2} * max_word_size;

    /// The first digit or delimiter from `from` on, or a place from `limit` on.
    AIFV_ALWAYS_INLINE cursor next_stop(cursor from, cursor limit) {
        while (from < limit) {
            if (marked_ == nullptr || from >= marked_ + 64 * marked_words) [[unlikely]]
                mark_stops(from);
            const auto offset = static_cast<std::size_t>(from - marked_);
            if (const std::uint64_t stops = stops_[offset / 64] >> offset % 64)
                return from + std::countr_zero(stops);
            from += 64 - offset % 64;
        }
        return from;
    }

    void mark_stops(cursor from) {
        constexpr std::array<std::size_t, 3> delimiters_by_cut{3, 9, 10};
        constexpr std::size_t with_quote = 4;
        marked_ = from;
        kernels().mark_stops(from, marked_words, delimiters_.data(),
                             std::max(delimiters_by_cut[static_cast<std::size_t>(cut_)],
                                      has_phrases_ ? with_quote : 0),
                             stops_.data());
    }

    /// A number in an aligned column takes the spaces before it along, so that its width does not
    /// change the skeleton. One stays behind as the separator, unless a bracket is that.
    static void take_padding(token& found, cursor earliest) {
        cursor first = found.text - 1;
        while (first > earliest && first[-1] == ' ')
            --first;
        first += first[-1] == '[' || first[-1] == '(' ? 0 : 1;
        if (first != found.text)
            scan::pad_with_spaces(found, static_cast<unsigned>(found.text - first));
    }

    AIFV_ALWAYS_INLINE bool read_phrase(cursor start, token& found) const {
        found = {start, static_cast<std::uint16_t>(scan::phrase_size(start, end_)), true,
                 word_form::phrase};
        return found.size != 0;
    }

    /// Reads the variable that starts exactly at `start`, if one does.
    AIFV_NEVER_INLINE static bool read_at(cursor start, token& found) {
        using namespace scan;
        cursor first_digit = start;
        cursor plain_until = start;
        if (!is(start, digit)) [[unlikely]] {
            while (is(first_digit, letter | joiner) && first_digit < start + max_word_size / 2)
                ++first_digit;
            while (*start == ' ' && *first_digit == ' ' && first_digit < start + max_digits)
                ++first_digit;
            if (!is(first_digit, digit))
                return false;
        }
        read_variable(first_digit, start, plain_until, found);
        return found.text == start ||
               (*start == ' ' && found.text == first_digit &&
                pad_with_spaces(found, static_cast<unsigned>(first_digit - start)));
    }

    static bool is_clock(const token& found) {
        return group_count(found.usual) >= 2 && separator_of(found.usual, 0) == ':';
    }

    /// Content-defined chunking: a line too long for one skeleton is cut where a hash of its text
    /// says, and not by length. Lines that share a stretch are then cut alike in it.
    static bool is_cut_point(cursor literals, std::size_t size) {
        return size != 0 && text_hash(literals, size) >> (64 - cut_point_bits) == 0;
    }

    byte_buffer copies_;
    cursor window_ = nullptr;        ///< The start of the text that is in memory,
    std::uint32_t window_start_ = 1; ///< and its position.
    raw_buffer<token> tokens_;
    cursor next_ = nullptr;
    cursor end_ = nullptr;
    cursor plain_until_ = nullptr; ///< The end of a word already found to be no id.
    line_ends ends_;
    cut cut_ = cut::lines;
    phrase_fields phrases_;
    bool has_phrases_ = false;
    bool in_long_line_ = false;
    std::array<std::uint8_t, 10> delimiters_{'\n', '\r', '\n', '"', '=', ',', '\t', ';', '|', ' '};
    cursor marked_ = nullptr;
    std::array<std::uint64_t, marked_words> stops_{}; ///< A bit for each byte from marked_ on.
};

} // namespace aifv::detail
