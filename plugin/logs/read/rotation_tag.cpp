#include "logs/read/rotation_tag.hpp"

#include <algorithm>
#include <charconv>
#include <span>

namespace aifv::detail {
namespace {

using kind = rotation_tag::kind;
using reading = rotation_tag::reading;

constexpr std::string_view digits = "0123456789";
constexpr std::string_view letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

/// A number, or the name of a month.
struct field {
    std::uint64_t value = 0;
    std::size_t digits = 0; ///< Zero for a name.

    [[nodiscard]] bool is_year() const { return digits == 4 && value >= 1970 && value < 2200; }
};

/// Counted from 1. Zero unless the word is one of them, in full or by its first three letters.
std::size_t place_among(std::string word, std::span<const std::string_view> names) {
    for (char& letter : word)
        letter |= ' ';
    const auto found = std::ranges::find_if(
        names, [&](std::string_view name) { return word == name || word == name.substr(0, 3); });
    return found == names.end() ? 0 : static_cast<std::size_t>(found - names.begin()) + 1;
}

constexpr auto months =
    std::to_array<std::string_view>({"january", "february", "march", "april", "may", "june", "july",
                                     "august", "september", "october", "november", "december"});
constexpr auto weekdays = std::to_array<std::string_view>(
    {"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"});
/// They count only after a number.
constexpr auto fillers =
    std::to_array<std::string_view>({"t", "z", "h", "m", "s", "w", "am", "pm", "utc", "gmt"});

/// Splits a date without separators: "20260102", "02012026" or "260102", and what follows those.
std::vector<field> unpacked(field whole, bool has_year_last) {
    std::string text = std::to_string(whole.value);
    text.insert(0, whole.digits - text.size(), '0');
    const std::size_t year_digits = whole.digits == 6 ? 2 : 4;
    std::vector<field> fields;
    for (std::size_t at = 0; at < text.size(); at += fields.back().digits) {
        const std::size_t size = fields.size() == (has_year_last ? 2U : 0U) ? year_digits
                                 : fields.size() < 3                        ? 2
                                                                            : text.size() - at;
        fields.push_back({std::stoull(text.substr(at, size)), size});
    }
    return fields;
}

/// The fields with those at `places` first, as year, month and day, if they can be that.
std::optional<reading> as_date(const std::vector<field>& fields,
                               std::array<std::size_t, 3> places) {
    const auto [year, month, day] = places;
    const auto is_named = [](const field& one) { return one.digits == 0; };
    if (fields.size() < 3 || !(fields[year].is_year() || fields[year].digits == 2) ||
        fields[month].value - 1 >= 12 || fields[day].value - 1 >= 31 || is_named(fields[day]) ||
        fields[month].digits > 2 || fields[day].digits > 2)
        return std::nullopt;
    // Without a long year, only leading zeros tell a date from an address or a version.
    if (!fields[year].is_year() && (fields[month].digits == 1 || fields[day].digits == 1))
        return std::nullopt;
    reading numbers{fields[year].value, fields[month].value, fields[day].value};
    for (const field& later : std::span(fields).subspan(3))
        numbers.push_back(later.value);
    return numbers;
}

bool is_epoch(field one) {
    std::uint64_t seconds = one.value;
    for (std::size_t size = one.digits; size > 10; size -= 3)
        seconds /= 1000;
    return one.digits >= 10 && one.digits % 3 == 1 && seconds >= 1'000'000'000 &&
           seconds < 4'000'000'000;
}

void classify(rotation_tag& tag, const std::vector<field>& fields) {
    const field first = fields.empty() ? field{} : fields.front();
    const bool is_packed = first.digits >= 6 && first.digits % 2 == 0;
    for (std::size_t way = 0; way < tag.readings.size(); ++way) {
        constexpr std::array<std::array<std::size_t, 3>, 3> places{
            {{0, 1, 2}, {2, 1, 0}, {2, 0, 1}}};
        std::vector<field> all = is_packed ? unpacked(first, way != 0) : std::vector<field>{};
        all.insert(all.end(), fields.begin() + (is_packed ? 1 : 0), fields.end());
        tag.readings[way] = as_date(all, places[way]);
        if (tag.readings[way])
            tag.is =
                std::min(tag.is, all[places[way][0]].is_year() ? kind::date : kind::short_date);
    }
    if (tag.is != kind::other)
        return;
    // Whatever else it is, its numbers are taken to rise as they stand.
    reading& numbers = tag.readings[0].emplace();
    for (const field& one : fields)
        numbers.push_back(one.value);
    const bool has_year_last = fields.size() == 2 && fields[1].is_year() && first.value - 1 < 12;
    if (has_year_last)
        std::swap(numbers[0], numbers[1]);
    const bool is_month =
        first.digits == 6 && field{first.value / 100, 4}.is_year() && first.value % 100 - 1 < 12;
    if (is_epoch(first) || is_month || has_year_last || (first.is_year() && fields.size() > 1))
        tag.is = kind::date;
    else if (first.digits == 0 || first.is_year() ||
             (fields.size() == 2 && first.digits == 2 && fields[1].digits == 2))
        tag.is = kind::short_date;
    else if (fields.size() == 1)
        tag.is = kind::counter;
}

} // namespace

std::optional<rotation_tag> rotation_tag::at_start_of(std::string_view text) {
    constexpr std::size_t most_digits = 19;
    rotation_tag tag;
    std::vector<field> fields;
    for (std::size_t at = 0;
         (at = text.find_first_not_of(tag_separators, tag.text.size())) < text.size();) {
        const bool is_number = digits.find(text[at]) != std::string_view::npos;
        const std::string_view word =
            text.substr(at, text.find_first_not_of(is_number ? digits : letters, at) - at);
        const std::size_t month = is_number ? 0 : place_among(std::string(word), months);
        if (is_number && word.size() <= most_digits) {
            fields.push_back({0, word.size()});
            std::from_chars(word.data(), word.data() + word.size(), fields.back().value);
        } else if (month != 0) {
            fields.push_back({month, 0});
        } else if (is_number ||
                   (place_among(std::string(word), weekdays) == 0 &&
                    (fields.empty() || place_among(std::string(word), fillers) == 0))) {
            break;
        }
        tag.shape += text.substr(tag.text.size(), at - tag.text.size());
        tag.shape += !is_number ? "a" : word.size() < 6 ? "9" : std::string(word.size(), '9');
        tag.text = text.substr(0, at + word.size());
    }
    if (tag.text.empty())
        return std::nullopt;
    classify(tag, fields);
    return tag;
}

} // namespace aifv::detail
