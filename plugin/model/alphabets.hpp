#pragma once

// Every context of the single-lane models, and what its symbols mean. docs/format.md has the same
// tables in words.

#include "entropy/contexts.hpp"

namespace aifv::detail {

using count_buckets = buckets<2, 0>;
using length_buckets = buckets<3, 1>;
using distance_buckets = buckets<2, 1>;
using number_buckets = buckets<3, 0>;
using rank_buckets = buckets<2, 1>;

/// Text: a literal byte, or a copy of earlier text.
namespace text_symbol {
inline constexpr unsigned copy_to_end = 256; ///< Copy up to the end of an earlier skeleton.
inline constexpr unsigned copy = 257;        ///< Plus the bucket of the length less min_copy.
inline constexpr unsigned count = copy + length_buckets::count(22);
} // namespace text_symbol
inline constexpr unsigned min_copy = 3;

/// Where a copy comes from.
namespace source_symbol {
inline constexpr unsigned recent = 0; ///< Plus the rank among the last three distances.
inline constexpr unsigned resume = 3; ///< Plus the bucket of a skip from where the last copy ended.
inline constexpr unsigned skeleton =
    resume + count_buckets::count(6); ///< The start of one, by age.
inline constexpr unsigned distance = skeleton + count_buckets::count(15);
inline constexpr unsigned count = distance + distance_buckets::count(24);
} // namespace source_symbol

/// Which skeleton comes next.
namespace skeleton_symbol {
inline constexpr unsigned expected = 0;  ///< What followed the last three skeletons before.
inline constexpr unsigned successor = 1; ///< Plus the rank among the last one's successors.
inline constexpr unsigned fresh = 9;     ///< Its text follows.
inline constexpr unsigned recent = 10;   ///< Plus the bucket of its rank.
inline constexpr unsigned by_age = recent + rank_buckets::count(10);
inline constexpr unsigned count = by_age + count_buckets::count(15);
} // namespace skeleton_symbol

inline constexpr unsigned difference_bits = 36;
inline constexpr unsigned number_bits = 54;

/// What a variable's value is.
namespace value_symbol {
inline constexpr unsigned same_in_column = 0;
inline constexpr unsigned same_in_slot = 1;
inline constexpr unsigned follower = 2;      ///< What followed the previous value in this column.
inline constexpr unsigned recent = 3;        ///< Plus how many values back in the column, less one.
inline constexpr unsigned echo = recent + 7; ///< Plus how many slots back, less one.
inline constexpr unsigned reshape = echo + 8;    ///< A shape, then a plain number or a difference.
inline constexpr unsigned word = reshape + 1;    ///< New text.
inline constexpr unsigned remembered = word + 1; ///< Plus the bucket of its age.
inline constexpr unsigned plain = remembered + count_buckets::count(16);
/// Plus a bucket, in six ranges: up and down from the column's, the slot's and the previous number.
inline constexpr unsigned difference = plain + number_buckets::count(number_bits);
inline constexpr unsigned difference_range = number_buckets::count(difference_bits);
inline constexpr unsigned count = difference + 6 * difference_range;
} // namespace value_symbol

namespace context {
inline constexpr unsigned count = 0; ///< Bytes or skeletons in the block, less one.
inline constexpr unsigned byte = 1;  ///< The bytes model in one lane.
inline constexpr unsigned text = 2;
inline constexpr unsigned source = 3;
inline constexpr unsigned run = 4; ///< Habits kept until one is broken.
inline constexpr unsigned shape = 5;
inline constexpr unsigned word_form = 6;
inline constexpr unsigned word_text = 7;
inline constexpr unsigned skeleton = 8;
inline constexpr unsigned value = 9; ///< Plus the class of the slot's last symbol.
inline constexpr unsigned value_classes = 16;
inline constexpr unsigned shared = value + value_classes;

inline constexpr unsigned text_after = shared; ///< Plus the class of what came before.
inline constexpr unsigned text_classes = 12;
inline constexpr unsigned source_for = text_after + text_classes; ///< Plus the class of the copy.
inline constexpr unsigned source_classes = 4;
inline constexpr unsigned skeleton_after = source_for + source_classes;
inline constexpr unsigned skeleton_classes = 16;
inline constexpr unsigned column = skeleton_after + skeleton_classes; ///< One for each busy column.
inline constexpr unsigned total = 320;
} // namespace context

/// How a word's text is sent.
enum class word_form : std::uint8_t { text, lower_hex, upper_hex, lower_uuid, upper_uuid };
inline constexpr unsigned max_word_size = 64;
inline constexpr unsigned uuid_size = 36;

/// The first three forms have a symbol for each size.
constexpr unsigned word_symbol(word_form form, unsigned size) {
    const auto index = static_cast<unsigned>(form);
    return index < 3 ? index * max_word_size + size - 1 : 3 * max_word_size + index - 3;
}

inline constexpr auto alphabets = [] {
    std::array<std::uint16_t, context::total> sizes{};
    const auto set = [&](unsigned first, unsigned contexts, unsigned size) {
        for (unsigned at = first; at < first + contexts; ++at)
            sizes[at] = static_cast<std::uint16_t>(size);
    };
    set(0, context::total, value_symbol::count);
    set(context::count, 1, count_buckets::count(22));
    set(context::byte, 1, 256);
    set(context::text, 1, text_symbol::count);
    set(context::source, 1, source_symbol::count);
    set(context::run, 1, 1 + count_buckets::count(23));
    set(context::shape, 1, 1 + count_buckets::count(10));
    set(context::word_form, 1, word_symbol(word_form::upper_uuid, uuid_size) + 1);
    set(context::word_text, 1, 256);
    set(context::skeleton, 1, skeleton_symbol::count);
    set(context::text_after, context::text_classes, text_symbol::count);
    set(context::source_for, context::source_classes, source_symbol::count);
    set(context::skeleton_after, context::skeleton_classes, skeleton_symbol::count);
    return sizes;
}();

inline constexpr context_layout model_contexts{alphabets, context::shared};

} // namespace aifv::detail
