#pragma once

// What a rotator puts into a log's name to tell its files apart: a number or a date.

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace aifv::detail {

/// The characters that part a tag from the name, and its numbers from each other.
inline constexpr std::string_view tag_separators = ".-_:+, ";

struct rotation_tag {
    enum class kind : std::uint8_t {
        date,       ///< With a year of four digits, or seconds since 1970.
        short_date, ///< Such as "26-01-02" or "Mon", which might be something else.
        counter,
        other, ///< Numbers that make neither.
    };
    /// Its numbers, the most significant first.
    using reading = std::vector<std::uint64_t>;

    kind is = kind::other;
    std::string text{};  ///< With the separators before it.
    std::string shape{}; ///< The same for all tags of one spelling.
    /// With the year, the day or the month first. Nothing where that makes no date.
    std::array<std::optional<reading>, 3> readings{};

    /// The longest tag that the text starts with. Nothing if it starts with none.
    static std::optional<rotation_tag> at_start_of(std::string_view text);

    /// For a counter.
    [[nodiscard]] std::uint64_t count() const { return readings[0].value().front(); }
};

} // namespace aifv::detail
