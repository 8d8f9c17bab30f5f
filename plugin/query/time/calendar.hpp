#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string_view>

namespace aifv::detail {

inline constexpr std::int64_t seconds_a_minute = 60;
inline constexpr std::int64_t seconds_an_hour = 3600;
inline constexpr std::int64_t seconds_a_day = 86400;
/// The clocks of two zones are never further apart.
inline constexpr std::int64_t widest_zone_gap = 26 * seconds_an_hour;

/// No other year is read.
inline constexpr int first_year = 1970;
inline constexpr int last_year = 2199;
/// Stands in for a year that is not written. It is a leap year, so that it has every date.
inline constexpr int yearless_year = 2000;

struct instant {
    std::int64_t seconds = 0; ///< Since 1970.
    std::uint32_t nanoseconds = 0;

    auto operator<=>(const instant&) const = default;
};

/// The order of the numbers in a date such as 01/02/03.
enum class date_order : std::uint8_t { day_first, month_first, year_first };
inline constexpr std::size_t date_orders = 3;

enum class missing_part : std::uint8_t { none, year, date };

/// What a time says beside its numbers, and what it leaves out. Only times of one frame compare.
struct time_frame {
    missing_part lacks = missing_part::none;
    /// In seconds east of UTC. A time that lacks nothing has been moved to UTC, and so has 0.
    std::optional<std::int32_t> offset{};
    /// Only without an offset. What it means is up to the reader, whose own zone may use it.
    std::string_view zone_name{};

    bool operator==(const time_frame&) const = default;
};

struct logged_time {
    /// Counted as if in UTC: in yearless_year if it lacks a year, and from midnight if a date.
    instant at;
    time_frame frame;
};

/// The seconds from 1970 to the start of a day, if there is such a day.
inline std::optional<std::int64_t> start_of_day(int year, unsigned month, unsigned day) {
    const std::chrono::year_month_day date{std::chrono::year(year), std::chrono::month(month),
                                           std::chrono::day(day)};
    if (month > 12 || day > 31 || !date.ok())
        return std::nullopt;
    return std::int64_t{std::chrono::sys_days(date).time_since_epoch().count()} * seconds_a_day;
}

inline std::chrono::year_month_day date_of(std::int64_t seconds) {
    return std::chrono::floor<std::chrono::days>(
        std::chrono::sys_seconds(std::chrono::seconds(seconds)));
}

/// To a multiple of the unit, also before 1970.
inline std::int64_t round_down(std::int64_t unit, std::int64_t seconds) {
    return seconds - (seconds % unit + unit) % unit;
}

/// The same date and clock in another year, if that has the date.
inline std::optional<std::int64_t> in_year(int year, std::int64_t seconds) {
    const std::chrono::year_month_day date = date_of(seconds);
    const std::optional<std::int64_t> day =
        start_of_day(year, static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()));
    return day ? std::optional(*day + seconds - round_down(seconds_a_day, seconds)) : std::nullopt;
}

} // namespace aifv::detail
