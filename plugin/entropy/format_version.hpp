#pragma once

// The format's versions, and the one table of what each has added. Other code asks for a feature by
// its name, and compares no versions.

#include <cstdint>

namespace aifv::detail {

/// Decoders read all.
enum class format_version : std::uint8_t {
    one = 1,
    two = 2,
    three = 3,
    four = 4,
    usual = three, ///< What the encoder writes, unless it has a dictionary.
    newest = four,
};

class format_feature {
public:
    explicit constexpr format_feature(format_version since) : since_(since) {}
    [[nodiscard]] constexpr bool is_in(format_version version) const { return version >= since_; }

private:
    format_version since_;
};

namespace feature {

/// Segments of 32 MiB, in which the history is emptied when it grows too large.
inline constexpr format_feature long_segments{format_version::two};
/// A marker vouches for the segment before it without its data, and tells whether that ends a line.
inline constexpr format_feature skippable_segments{format_version::two};
/// New skeletons and words open their block, and text has a lane of its own.
inline constexpr format_feature vocabularies{format_version::two};
/// Shorter descriptions of pairs, and shorter escapes.
inline constexpr format_feature compact_codes{format_version::two};
/// Known words, copies up to an edge, and lists of the places where any literal or copy began.
inline constexpr format_feature listed_text{format_version::two};
/// Recipes and running totals, finer buckets, and numbers with spaces or without their last zeros.
inline constexpr format_feature recipes{format_version::two};
/// Contexts for single slots and skeletons, more for columns, and a trail of four skeletons.
inline constexpr format_feature own_contexts{format_version::two};
/// A column's recent values move to the front, and a slot can have the column_habit.
inline constexpr format_feature column_short_cuts{format_version::two};

/// Rankings, and a table of its own with two followers for each key.
inline constexpr format_feature rankings{format_version::three};
inline constexpr format_feature phrases{format_version::three};
inline constexpr format_feature sorted_keys{format_version::three};
inline constexpr format_feature repeats{format_version::three};
inline constexpr format_feature summaries{format_version::three};
/// A log's first marker holds the number that its file is to get.
inline constexpr format_feature file_numbers{format_version::three};

/// Every segment names a dictionary, and starts from the state that it leads to.
inline constexpr format_feature dictionaries{format_version::four};

} // namespace feature

/// The earliest version with the same models and codes. The models know no other versions.
constexpr format_version models_of(format_version version) {
    return version == format_version::four ? format_version::three : version;
}

} // namespace aifv::detail
