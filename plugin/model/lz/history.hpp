#pragma once

#include "model/alphabets.hpp"
#include "support/raw_memory.hpp"

#include <vector>

namespace aifv::detail {

/// A skeleton holds no digits, since each belongs to some variable. So two digits are free to mark
/// its slots and its end.
inline constexpr std::uint8_t variable_mark = '0';
inline constexpr std::uint8_t end_mark = '1';

/// A phrase is sent as if it were a skeleton, but does hold digits. This byte stands for its '1'.
inline constexpr std::uint8_t one_in_phrase = 1;

inline constexpr std::size_t max_skeleton_size = 16384;

/// Plain text has a known size; a skeleton runs to its end_mark.
enum class text_kind : std::uint8_t { plain, skeleton };

/// The repeat offsets: a copy is cheap if it has a recent distance, or goes on where the last
/// ended.
struct copy_memory {
    std::array<std::uint32_t, 3> distances{1, 2, 3};
    std::uint32_t last_end = 0; ///< Where the last copy stopped reading.

    void note(std::uint32_t position, std::uint32_t distance, std::uint32_t length) {
        if (distance != distances[0])
            distances = {distance, distances[0],
                         distance == distances[1] ? distances[2] : distances[1]};
        last_end = position - distance + length;
    }
};

/// For each byte, the places in skeletons where a literal or a copy began after it. Skeletons are
/// mostly copies, so these are few, yet each phrase is among them where it first appeared. An age
/// in such a list takes about half the bits of a distance.
class source_lists {
public:
    /// The starts of skeletons are listed under end_mark, and that list is longer.
    static constexpr std::uint32_t capacity(std::uint8_t before) {
        return before == end_mark ? 1 << 15 : 1 << 11;
    }

    /// Returns its serial number in that list.
    AIFV_ALWAYS_INLINE std::uint32_t add(std::uint8_t before, std::uint32_t position) {
        lists_[before].add(position, capacity(before));
        return lists_[before].count() - 1;
    }
    [[nodiscard]] std::uint32_t age_of(std::uint8_t before, std::uint32_t serial) const {
        return lists_[before].count() - 1 - serial;
    }
    [[nodiscard]] bool has(std::uint8_t before, std::uint64_t age) const {
        return age < lists_[before].items().size();
    }
    [[nodiscard]] std::uint32_t place(std::uint8_t before, std::uint32_t age) const {
        return lists_[before].by_age(age, capacity(before));
    }
    /// Calls visit(before, position, serial) for each place, the oldest of a list first.
    template <class Visit>
    void for_each(Visit visit) const {
        for (std::size_t byte = 0; byte < lists_.size(); ++byte) {
            const auto before = static_cast<std::uint8_t>(byte);
            for (auto age = static_cast<std::uint32_t>(lists_[byte].items().size()); age-- > 0;)
                visit(before, place(before, age), lists_[byte].count() - 1 - age);
        }
    }

    void clear() {
        for (ring<std::uint32_t>& list : lists_)
            list.clear();
    }
    void return_to(const source_lists& origin) {
        for (std::size_t byte = 0; byte < lists_.size(); ++byte)
            if (lists_[byte].count() != origin.lists_[byte].count())
                lists_[byte].return_to(origin.lists_[byte],
                                       capacity(static_cast<std::uint8_t>(byte)));
    }

private:
    std::array<ring<std::uint32_t>, 256> lists_;
};

/// A bit for each place where a copy in a skeleton began or ended. Lines that come from one
/// template differ at the same places, so a copy often ends at an edge of its source.
class copy_edges {
public:
    /// Forgets all; edges can then lie only from `start` on.
    void clear(std::uint32_t start) {
        bits_.clear();
        start_ = start;
    }
    /// For edges that have been set only from `end` on, since it was a copy of `origin`.
    void return_to(const copy_edges& origin, std::size_t end) {
        const std::size_t last = (end - start_) / 64;
        bits_.set_size(last + 1);
        bits_.data()[last] = origin.bits_.data()[last];
    }
    /// Call before setting or seeking edges up to `end`.
    void cover(std::size_t end) {
        if (const std::size_t words = (end - start_) / 64 + 1; words > bits_.size()) {
            const std::size_t added = words - bits_.size();
            std::fill_n(bits_.extend(added), added, 0);
        }
    }
    void set(std::uint32_t position) {
        bits_.data()[(position - start_) / 64] |= std::uint64_t{1} << (position - start_) % 64;
    }
    [[nodiscard]] bool is_set(std::uint32_t position) const {
        return position >= start_ &&
               (bits_.data()[(position - start_) / 64] >> (position - start_) % 64 & 1) != 0;
    }
    /// The first edge from `from` on, or `end` if there is none before that.
    [[nodiscard]] std::uint32_t next(std::uint32_t from, std::uint32_t end) const {
        for (from = std::max(from, start_); from < end; from += 64 - (from - start_) % 64)
            if (const std::uint64_t bits =
                    bits_.data()[(from - start_) / 64] >> (from - start_) % 64)
                return std::min(end, from + static_cast<std::uint32_t>(std::countr_zero(bits)));
        return end;
    }

private:
    raw_buffer<std::uint64_t> bits_;
    std::uint32_t start_ = 0;
};

/// What a copy can draw on: the segment's lz and stored blocks, and its skeletons. The encoder and
/// the decoder keep it alike.
struct lz_history {
    byte_buffer text;
    source_lists sources;
    copy_edges edges;
    copy_memory copies;

    /// Empties it, or makes it as `origin` is if that is not null.
    void reset(const lz_history* origin) {
        if (origin == nullptr)
            text.clear();
        else if (origin != origin_)
            *this = *origin;
        origin_ = origin;
        forget();
        text.set_size(origin != nullptr ? origin->text.size() : 0);
    }

    /// Does the same to all but the text.
    void forget() {
        if (origin_ == nullptr) {
            sources.clear();
            edges.clear(static_cast<std::uint32_t>(text.size()));
            copies = {};
            return;
        }
        sources.return_to(origin_->sources);
        edges.return_to(origin_->edges, origin_->text.size());
        copies = origin_->copies;
    }

    /// Call before it serves as an origin.
    void settle() { edges.cover(text.size()); }

private:
    const lz_history* origin_ = nullptr;
};

/// The context for the text symbol after each literal.
inline constexpr auto context_after_literal = [] {
    enum literal_class : std::uint8_t {
        punctuation = 2, // the first two contexts are those below
        open_vowel,
        letter_e,
        letter_i,
        consonant,
        capital,
        digit,
        space,
        control,
        high
    };
    std::array<std::uint8_t, 256> contexts{};
    const auto set = [&](unsigned first, unsigned last, literal_class kind) {
        for (unsigned byte = first; byte <= last; ++byte)
            contexts[byte] = static_cast<std::uint8_t>(context::text_after + kind);
    };
    set(0, ' ' - 1, control);
    set(' ', ' ', space);
    set('!', '~', punctuation);
    set('0', '9', digit);
    set('A', 'Z', capital);
    set('a', 'z', consonant);
    for (const unsigned vowel : std::array<unsigned, 3>{'a', 'o', 'u'})
        set(vowel, vowel, open_vowel);
    set('e', 'e', letter_e);
    set('i', 'i', letter_i);
    set('~' + 1, 255, high);
    return contexts;
}();
inline constexpr unsigned context_at_start = context::text_after;
inline constexpr unsigned context_after_copy = context::text_after + 1;

/// The context for a copy's source, from its text symbol and that symbol's context.
constexpr unsigned source_context(unsigned symbol, unsigned text_context) {
    if (text_context == context_at_start)
        return context::source_for;
    if (symbol == text_symbol::copy_to_end)
        return context::source_for + 1;
    return context::source_for + (symbol < text_symbol::copy + 2 ? 2 : 3);
}

} // namespace aifv::detail
