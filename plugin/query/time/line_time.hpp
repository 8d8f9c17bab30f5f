#pragma once

// A line's time depends on that line, on the user's flags, and on a few facts about the log. So it
// cannot matter where reading starts, or what is skipped.

#include "query/time/line_prefix.hpp"
#include "query/time/time_format.hpp"

namespace aifv::detail {

/// What the user has said.
struct time_hints {
    std::string after{};
    std::optional<time_format> format{};

    [[nodiscard]] bool is_empty() const { return after.empty() && !format; }
};

/// Where a line has a time: in a field of some name, or after some mark. Equal places are likely to
/// come from one layout.
struct time_place {
    // The low bits of a key.
    static constexpr std::uint32_t field_bit = 1;
    static constexpr std::uint32_t text_bit = 2;
    static constexpr std::uint32_t date_bit = 4; ///< In text, and not a bare clock or number.
    static constexpr std::uint32_t label_bit = 8;

    std::uint32_t key = 0; ///< Zero for none.

    static time_place of_field(std::string_view name) { return {hash(name, 0) | field_bit}; }
    static time_place of_text(std::string_view label, time_form form, std::uint32_t traits) {
        return {hash(label, 4 * traits + static_cast<std::uint32_t>(form)) | text_bit |
                (form == time_form::date ? date_bit : 0) | (label.empty() ? 0 : label_bit)};
    }
    [[nodiscard]] bool is_field() const { return (key & field_bit) != 0; }
    [[nodiscard]] bool is_date_in_text() const { return (key & date_bit) != 0; }
    [[nodiscard]] bool is_label() const { return (key & label_bit) != 0; }
    explicit operator bool() const { return key != 0; }
    bool operator==(const time_place&) const = default;

private:
    static std::uint32_t hash(std::string_view text, std::uint32_t seed) {
        for (const char byte : text)
            seed = seed * 31 + static_cast<std::uint8_t>(byte);
        return (seed * 0x9E3779B1U) >> 15 << 4;
    }
};

/// Where a log has its records' time, if no single line could show that.
struct own_place {
    time_place place{};
    bool is_indented = false;
    /// Where other layouts that are mixed in have their times. They do not count in prose.
    std::array<time_place, 3> others{};

    [[nodiscard]] bool has_other(time_place one) const {
        return std::ranges::count(others, one) != 0;
    }
    /// Whether it finds all records that `fewer` does, and beside them only asides of that.
    [[nodiscard]] bool extends(const own_place& fewer) const {
        const auto is_shared = [](time_place one, const own_place& by) {
            return !one || by.place == one || by.has_other(one);
        };
        const auto may_be_new = [&](time_place one) {
            return is_shared(one, fewer) || one.is_date_in_text();
        };
        return is_indented == fewer.is_indented && (!fewer.place || fewer.place == place) &&
               (place == fewer.place || may_be_new(place)) &&
               std::ranges::all_of(others, may_be_new) &&
               std::ranges::all_of(fewer.others,
                                   [&](time_place one) { return is_shared(one, *this); });
    }
    bool operator==(const own_place&) const = default;
};

/// What a sample of the log has shown.
struct time_facts {
    own_place own{};
    known_orders orders{};
    /// Whether time_hints::after occurs as a whole name. Then "time" does not mean "start_time".
    bool has_whole_name = false;
    /// The seconds of a time with a year that stands near times without one.
    std::optional<std::int64_t> near_yearless{};
};

enum class line_role : std::uint8_t {
    none,   ///< It has no time.
    known,  ///< It has no time, or one of a minute that the reader has been told to pass over.
    record, ///< It starts one.
    aside,  ///< It has a time, but goes on with the record before it.
    unread, ///< It seems to start with a time that cannot be read.
};

/// Which other lines fare the same, if they have such a time at the same place.
enum class prefix_proof : std::uint8_t {
    none,
    exact, ///< Those that have the same text before it.
    loose, ///< Also those with other digits there.
};

struct line_time {
    line_role role = line_role::none;
    /// For an unread time it holds only where the text is, and for a known one where that starts.
    written_time written{};
    time_place place{};
    /// Whether the rest of the line could not have changed the finding.
    bool is_firm = false;
    prefix_proof proof = prefix_proof::exact; ///< Of a firm or known one.
    setting stands = setting::prose;          ///< Of an aside.
    bool is_indented = false;
    bool fits_hints = false;
    bool is_whole_name = false; ///< Of time_hints::after.

    void set_known(cursor start, prefix_proof by) {
        role = line_role::known;
        written.start = start;
        proof = by;
    }

    /// Another time in the line that is as likely to be the record's, and differs.
    std::optional<written_time> rival{};
    time_place rival_place{};
};

/// Whether they tell the same time, but for their zones.
bool times_agree(const written_time& left, const written_time& right);

} // namespace aifv::detail
