#pragma once

// A phrase is a quoted string that is coded as one word, digits and all.
//
// An access log combines a few thousand requests, referrers and user agents in ever new ways. Each
// combination would be a new skeleton, with a slot for every number in a browser's version. As
// phrases they leave one skeleton, and each can be predicted from another field of the line.

#include "model/log/hashing.hpp"
#include "model/log/scan/token.hpp"
#include "model/lz/history.hpp"
#include "support/on_demand.hpp"

#include <bitset>

namespace aifv::detail {
namespace scan {

/// The size of the phrase that starts at `text`, just after its opening quote, or zero if there is
/// none. A string that starts with a digit is more likely a time or a number, and one before a
/// colon is a key.
AIFV_ALWAYS_INLINE std::size_t phrase_size(cursor text, cursor end) {
    if (!is(text, letter | joiner))
        return 0;
    for (std::size_t chunk = 0; chunk < max_phrase_size; chunk += 32) {
        std::uint32_t stops =
            places_of(text + chunk, '"') | places_within(text + chunk, 0, ' ' - 1);
        for (; stops != 0; stops &= stops - 1) {
            const cursor stop = text + chunk + std::countr_zero(stops);
            if (*stop != '"' || stop >= end)
                return 0;
            if (stop[-1] != '\\')
                return stop[1] == ':' ? 0 : static_cast<std::size_t>(stop - text);
        }
    }
    return 0;
}

} // namespace scan

/// The quoted fields whose strings are to be phrases.
class phrase_fields {
public:
    /// To the fields of `origin`, or to none if that is null.
    void reset(const phrase_fields* origin) {
        chosen_ = origin != nullptr ? origin->chosen_ : field_set{};
    }
    [[nodiscard]] bool any() const { return chosen_.any(); }
    /// Whether this quote opens one of the fields.
    [[nodiscard]] bool opened_by(scan::cursor quote) const { return chosen_[field_of(quote)]; }

    /// Makes the field that this quote opens one of them.
    void add(scan::cursor quote) { chosen_[field_of(quote)] = field_of(quote) != no_field; }

    /// Chooses them anew from a sample, which lies between margins. Returns whether they differ.
    bool choose(byte_view sample);

private:
    static constexpr unsigned field_bits = 8;
    static constexpr unsigned no_field = 0;

    /// A hash of the field's name, or for one without a name of the punctuation before it.
    static unsigned field_of(scan::cursor quote);

    /// Tells whether a hash has come before, and seldom errs.
    class novelty_test {
    public:
        void clear() { seen_.reset(); }
        bool is_new(std::uint64_t hash) {
            const bool found = seen_[hash >> 48];
            seen_[hash >> 48] = true;
            return !found;
        }

    private:
        std::bitset<1U << 16> seen_;
    };

    struct field_counts {
        std::uint64_t last = 0;
        std::uint32_t strings = 0;
        std::uint32_t bytes = 0;
        std::uint32_t changes = 0;
        std::uint32_t novel = 0;
        std::uint32_t novel_skeletons = 0; ///< Those that are new in more than their variables.

        /// Phrases suit a field that keeps changing among long strings, many of which come again.
        /// Where only the numbers are new, slots do better.
        [[nodiscard]] bool suits_phrases() const {
            return strings >= 32 && bytes >= 10 * strings && 16 * changes >= strings &&
                   novel >= 8 && 4 * novel <= 3 * strings &&
                   6 * (novel - novel_skeletons) <= strings;
        }
    };

    struct occurrence {
        std::uint64_t hash;
        unsigned field;
        bool starts_line;
    };
    struct survey {
        std::vector<occurrence> all;
        std::array<field_counts, 1U << field_bits> fields;
        novelty_test seen;
    };

    using field_set = std::bitset<1U << field_bits>;
    field_set chosen_;
    on_demand<survey> survey_;
};

} // namespace aifv::detail
