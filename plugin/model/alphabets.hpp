#pragma once

// Every context of the single-lane models, and what its symbols mean. docs/format/ has the same
// tables, under the same names.

#include "entropy/buckets.hpp"
#include "entropy/contexts.hpp"
#include "entropy/format_version.hpp"
#include "support/portability.hpp"

#include <array>

namespace aifv::detail {

inline constexpr buckets count_buckets{2, 0};
inline constexpr buckets length_buckets{3, 1};
inline constexpr buckets distance_buckets{2, 1};
inline constexpr buckets rank_buckets{2, 1};

/// Text: a literal byte, or a copy of earlier text.
namespace text_symbol {
inline constexpr unsigned copy_to_end = 256; ///< Copy up to the end of an earlier skeleton.
inline constexpr unsigned copy = 257;        ///< Plus the bucket of the length less min_copy.
// Not in version 1:
/// Plus the bucket of the edges that it passes first.
inline constexpr unsigned copy_to_edge = copy + length_buckets.count(22);
inline constexpr unsigned known_word =
    copy_to_edge + count_buckets.count(5); ///< Plus its letter_case.
inline constexpr unsigned count = known_word + 3;
} // namespace text_symbol
inline constexpr unsigned min_copy = 3;

/// Where a copy comes from.
namespace source_symbol {
inline constexpr unsigned recent = 0; ///< Plus the rank among the last three distances.
inline constexpr unsigned resume = 3; ///< Plus the bucket of a skip from where the last copy ended.
inline constexpr unsigned listed = resume + count_buckets.count(6); ///< Plus the bucket of its age.
inline constexpr unsigned distance = listed + count_buckets.count(15);
inline constexpr unsigned count = distance + distance_buckets.count(24);
} // namespace source_symbol

/// Which skeleton comes next.
namespace skeleton_symbol {
inline constexpr unsigned expected = 0;  ///< What followed the last few skeletons before.
inline constexpr unsigned successor = 1; ///< Plus the rank among the last one's successors.
inline constexpr unsigned fresh = 9;     ///< One that is new.
inline constexpr unsigned recent = 10;   ///< Plus the bucket of its rank.
inline constexpr unsigned by_age = recent + rank_buckets.count(10);
inline constexpr unsigned count = by_age + count_buckets.count(15);
} // namespace skeleton_symbol

inline constexpr unsigned difference_bits = 36;
inline constexpr unsigned number_bits = 54;

/// What a variable's value is. The symbols for numbers come after these.
namespace value_symbol {
inline constexpr unsigned same_in_column = 0;
inline constexpr unsigned same_in_slot = 1;
inline constexpr unsigned follower = 2;      ///< What this column had after the same key before.
inline constexpr unsigned recent = 3;        ///< Plus how many values back in the column, less one.
inline constexpr unsigned echo = recent + 7; ///< Plus how many slots back, less one.
inline constexpr unsigned reshape = echo + 8;    ///< A shape, then a number.
inline constexpr unsigned word = reshape + 1;    ///< New text.
inline constexpr unsigned remembered = word + 1; ///< Plus the bucket of its age.
// Not in version 1:
inline constexpr unsigned total = remembered + count_buckets.count(16); ///< Adds the slot before.
inline constexpr unsigned recipe = total + 1; ///< The column's new recipe, then the value.
// From version 3:
inline constexpr unsigned second_follower = recipe + 1; ///< The one that the follower replaced.
inline constexpr unsigned ranked = second_follower + 1; ///< Plus the bucket of its rank.
inline constexpr unsigned rank_bits = 12;
inline constexpr unsigned references = ranked + rank_buckets.count(rank_bits);
} // namespace value_symbol

/// What a number is counted from.
enum class number_base : std::uint8_t { zero, column, slot, recipe };

/// A range of buckets for plain numbers, and for each other base one up and one down from it.
struct number_symbols {
    buckets family;
    unsigned plain;

    [[nodiscard]] constexpr unsigned range_size() const { return family.count(difference_bits); }
    [[nodiscard]] constexpr unsigned first(number_base base, bool down) const {
        return base == number_base::zero
                   ? plain
                   : plain + family.count(number_bits) +
                         (2 * static_cast<unsigned>(base) - (down ? 1 : 2)) * range_size();
    }
    [[nodiscard]] constexpr unsigned end() const {
        return first(number_base::recipe, true) + range_size();
    }
};

constexpr number_symbols number_symbols_of(format_version version) {
    if (!feature::recipes.is_in(version))
        return {{3, 0}, value_symbol::total};
    return {{3, 1},
            feature::rankings.is_in(version) ? value_symbol::references
                                             : value_symbol::second_follower};
}
inline constexpr number_symbols usual_numbers = number_symbols_of(format_version::usual);

namespace context {
inline constexpr unsigned count = 0; ///< Bytes or pieces in the block, less one.
inline constexpr unsigned byte = 1;  ///< The bytes model in one lane.
inline constexpr unsigned text = 2;
inline constexpr unsigned source = 3;
inline constexpr unsigned run = 4; ///< Habits kept until one is broken.
inline constexpr unsigned shape = 5;
inline constexpr unsigned word_form = 6;
inline constexpr unsigned word_text = 7;
inline constexpr unsigned skeleton = 8;
inline constexpr unsigned value = 9; ///< Plus the class of the slot's habit.
inline constexpr unsigned value_classes = 16;
inline constexpr unsigned shared = value + value_classes;

inline constexpr unsigned text_after = shared; ///< Plus the class of what came before.
inline constexpr unsigned text_classes = 12;
inline constexpr unsigned source_for = text_after + text_classes; ///< Plus the class of the copy.
inline constexpr unsigned source_classes = 4;
inline constexpr unsigned skeleton_after = source_for + source_classes;
inline constexpr unsigned skeleton_classes = 16;

inline constexpr unsigned text_after_word = no_own_context - 1; ///< Not in version 1.

// These are handed out in turn, to those that have coded enough symbols.
inline constexpr unsigned for_columns = skeleton_after + skeleton_classes;
inline constexpr unsigned for_skeletons = no_own_context + 1;
inline constexpr unsigned for_slots = for_skeletons + 47;

/// Whether a vocabulary or an lz block may use it.
constexpr bool serves_text(unsigned id) {
    return id == count || id == text || id == source || id == word_form || id == word_text ||
           (id >= text_after && id < skeleton_after) || id == text_after_word;
}

constexpr bool serves_values(unsigned id) {
    return !serves_text(id);
}

constexpr unsigned columns_end(format_version version) {
    return feature::own_contexts.is_in(version) ? text_after_word : 320;
}
} // namespace context

/// How a word's text is sent.
enum class word_form : std::uint8_t { text, lower_hex, upper_hex, lower_uuid, upper_uuid, phrase };
inline constexpr unsigned max_word_size = 64;
inline constexpr unsigned max_phrase_size = 255; ///< From version 3.
inline constexpr unsigned uuid_size = 36;

/// The first three forms have a symbol for each size.
constexpr unsigned word_symbol(word_form form, unsigned size) {
    const auto index = static_cast<unsigned>(form);
    return index < 3 ? index * max_word_size + size - 1 : 3 * max_word_size + index - 3;
}

template <format_version Version>
AIFV_HIDDEN inline constexpr auto alphabets = [] {
    std::array<std::uint16_t, max_contexts> sizes{};
    const auto set = [&](unsigned first, unsigned end, unsigned size) {
        for (unsigned at = first; at < end; ++at)
            sizes[at] = static_cast<std::uint16_t>(size);
    };
    const auto set_one = [&](unsigned at, unsigned size) { set(at, at + 1, size); };
    constexpr unsigned text_symbols =
        feature::listed_text.is_in(Version) ? text_symbol::count : text_symbol::copy_to_edge;
    constexpr unsigned value_symbols = number_symbols_of(Version).end();
    set(context::value, context::columns_end(Version), value_symbols);
    set_one(context::count, count_buckets.count(22));
    set_one(context::byte, 256);
    set_one(context::text, text_symbols);
    set_one(context::source, source_symbol::count);
    set_one(context::run, 1 + count_buckets.count(23));
    set_one(context::shape, 1 + count_buckets.count(10));
    set_one(context::word_form,
            word_symbol(word_form::phrase, 0) + (feature::phrases.is_in(Version) ? 1 : 0));
    set_one(context::word_text, 256);
    set_one(context::skeleton, skeleton_symbol::count);
    set(context::text_after, context::source_for, text_symbols);
    set(context::source_for, context::skeleton_after, source_symbol::count);
    set(context::skeleton_after, context::for_columns, skeleton_symbol::count);
    if (feature::listed_text.is_in(Version))
        set_one(context::text_after_word, text_symbols);
    if (feature::own_contexts.is_in(Version)) {
        set(context::for_skeletons, context::for_slots, skeleton_symbol::count);
        set(context::for_slots, max_contexts, value_symbols);
    }
    return sizes;
}();

/// Returns visit.operator()<Version>(), for the version that has the same models as this one.
template <class Visit>
constexpr auto with_models_of(format_version version, Visit visit) {
    switch (models_of(version)) {
    case format_version::one:
        return visit.template operator()<format_version::one>();
    case format_version::two:
        return visit.template operator()<format_version::two>();
    default:
        return visit.template operator()<format_version::three>();
    }
}

constexpr context_layout contexts_of(format_version version) {
    return with_models_of(version, []<format_version Version>() {
        return context_layout{alphabets<Version>, context::shared, Version};
    });
}

static_assert(usual_numbers.end() <= max_alphabet && context::shared <= max_shared_contexts);

} // namespace aifv::detail
