#include "logs/read/time_range.hpp"

#include "query/lines.hpp"

#include <charconv>
#include <ctime>
#include <filesystem>
#include <stdexcept>

namespace aifv::detail {
namespace {

constexpr instant dawn{std::numeric_limits<std::int64_t>::min()};
constexpr instant doom{std::numeric_limits<std::int64_t>::max()};

std::int64_t to_local(std::int64_t utc) {
    const auto seconds = static_cast<std::time_t>(utc);
    std::tm parts{};
    return ::localtime_r(&seconds, &parts) == nullptr ? utc : utc + parts.tm_gmtoff;
}

std::int64_t to_utc(std::int64_t local) {
    const auto seconds = static_cast<std::time_t>(local);
    std::tm parts{};
    ::gmtime_r(&seconds, &parts);
    parts.tm_isdst = -1;
    return std::mktime(&parts);
}

/// The latest year in which a yearless time is not after `limit`.
std::int64_t in_latest_year(std::int64_t yearless, std::int64_t limit) {
    const std::chrono::year_month_day date = date_of(yearless);
    for (int year = static_cast<int>(date_of(limit).year());; --year)
        if (const auto day = start_of_day(year, static_cast<unsigned>(date.month()),
                                          static_cast<unsigned>(date.day()));
            day && *day + yearless % seconds_a_day <= limit)
            return *day + yearless % seconds_a_day;
}

/// "2h" or "1h30m", in seconds.
std::optional<std::int64_t> read_age(std::string_view text) {
    constexpr std::string_view units = "smhdw";
    constexpr std::array<std::int64_t, units.size()> seconds{1, 60, 3600, seconds_a_day,
                                                             7 * seconds_a_day};
    std::int64_t age = 0;
    for (int parts = 0; !text.empty(); ++parts) {
        std::uint32_t count = 0;
        const auto [end, fault] = std::from_chars(text.data(), text.data() + text.size(), count);
        text.remove_prefix(static_cast<std::size_t>(end - text.data()));
        if (fault != std::errc{} || text.empty() || units.find(text[0]) == std::string_view::npos ||
            parts == 5)
            return std::nullopt;
        age += count * seconds[units.find(text[0])];
        text.remove_prefix(1);
    }
    return age;
}

std::optional<logged_time> read_whole(std::string text) {
    text += '\n';
    const auto found = time_reader(time_spelling::plain).read(view_of(text));
    return found && found->end == &view_of(text).back() ? std::optional(found->time) : std::nullopt;
}

} // namespace

time_range::bound time_range::parse(const std::string& text, const char* name) {
    const auto now = std::chrono::system_clock::now().time_since_epoch();
    const std::int64_t utc_now = std::chrono::floor<std::chrono::seconds>(now).count();
    const std::string today =
        to_text({{to_local(utc_now)}}).substr(0, std::string_view("2000-01-01 ").size());
    std::optional<logged_time> time;
    if (const std::optional<std::int64_t> age = read_age(text)) {
        const std::chrono::nanoseconds part = now - std::chrono::seconds(utc_now);
        time = {{utc_now - *age, static_cast<std::uint32_t>(part.count())}, time_frame::utc};
    }
    for (const std::string& whole : {text, text + " 00:00", today + text})
        time = time ? time : read_whole(whole);
    // No log is read as being from such a year.
    if (int year = 0;
        !time && text.size() > 4 && std::from_chars(text.data(), &text[4], year).ptr == &text[4] &&
        (read_whole("2000" + text.substr(4)) || read_whole("2000" + text.substr(4) + " 00:00")) &&
        (year < 1970 || year > 2199))
        return year < 1970 ? bound{dawn, dawn} : bound{doom, doom};
    if (!time || time->frame > time_frame::local)
        throw std::invalid_argument(
            std::string(name) + " takes a time such as '2024-05-17 10:20', '10:20' or '2h', not '" +
            text + "'");
    const instant at = time->at;
    if (time->frame == time_frame::utc)
        return {at, {to_local(at.seconds), at.nanoseconds}};
    return {instant{to_utc(at.seconds), at.nanoseconds}, at};
}

time_range::time_range(const std::string& since, const std::string& until) {
    ::tzset(); // localtime_r need not
    since_ = since.empty() ? bound{dawn, dawn} : parse(since, "since");
    until_ = until.empty() ? bound{doom, doom} : parse(until, "until");
    if (since_[0] > until_[0] && since_[1] > until_[1])
        throw std::invalid_argument("since '" + since + "' is later than until '" + until + "'");
}

void time_range::set_file_time(std::int64_t seconds) {
    file_time_ = to_local(std::clamp<std::int64_t>(seconds, 0, std::int64_t{1} << 33));
}

logged_time time_range::completed(logged_time time) const {
    // The log's clock or zone may be ahead of the file's.
    constexpr std::int64_t lead = 2 * seconds_a_day;
    if (time.frame == time_frame::yearless)
        time.at.seconds = in_latest_year(time.at.seconds, file_time_ + lead);
    if (time.frame == time_frame::dateless)
        time.at.seconds += file_time_ - file_time_ % seconds_a_day;
    return {time.at, std::min(time.frame, time_frame::local)};
}

bool time_range::contains(const logged_time& time) const {
    const logged_time whole = completed(time);
    const auto frame = static_cast<std::size_t>(whole.frame);
    return since_[frame] <= whole.at && whole.at <= until_[frame];
}

bool time_range::has_end_near(const logged_time& time) const {
    const logged_time whole = completed(time);
    const auto is_near = [&](const bound& end) {
        const std::int64_t seconds = end[static_cast<std::size_t>(whole.frame)].seconds;
        return seconds >= whole.at.seconds - time_reader::fine_span &&
               seconds <= whole.at.seconds + time_reader::fine_span;
    };
    return is_near(since_) || is_near(until_);
}

bool time_range::overlaps(const time_summary& times) const {
    for (std::size_t index = 0; index < times.spans.size(); ++index) {
        if (!times.spans[index])
            continue;
        auto [first, last] = *times.spans[index];
        const auto frame = static_cast<time_frame>(index);
        if (frame == time_frame::yearless) {
            // Its times may fall in different years.
            const std::int64_t leap_day = start_of_day(yearless_year, 2, 29).value_or(0);
            const std::int64_t size = last - first;
            if (date_of(first).year() != date_of(last).year() ||
                (first < leap_day + seconds_a_day && last >= leap_day))
                return true;
            first = completed({{first}, frame}).at.seconds;
            last = completed({{last}, frame}).at.seconds;
            if (last - first != size)
                return true;
        }
        const auto own = static_cast<std::size_t>(std::min(frame, time_frame::local));
        if (since_[own].seconds <= last && first <= until_[own].seconds)
            return true;
    }
    return false;
}

bool is_foreign_zone(const std::string& name) {
    constexpr std::array regions{"Africa/", "America/", "Asia/",    "Atlantic/", "Australia/",
                                 "Europe/", "Indian/",  "Pacific/", "US/"};
    constexpr std::array short_names{"ACDT", "ACST", "ADT", "AKDT", "AKST", "AST", "AWST",
                                     "BRT",  "CST",  "EAT", "HST",  "ICT",  "IDT", "IST",
                                     "NDT",  "NST",  "PKT", "SAST", "WAT",  "WIB"};
    if (std::ranges::count(short_names, name) != 0)
        return name != ::tzname[0] && name != ::tzname[1];
    const char* const chosen = std::getenv("TZ");
    std::error_code unknown;
    const std::string local =
        chosen != nullptr ? chosen
                          : std::filesystem::read_symlink("/etc/localtime", unknown).string();
    return !local.ends_with(name) && std::ranges::any_of(regions, [&](const char* region) {
        return name.starts_with(region);
    });
}

std::optional<instant> in_utc(const logged_time& time) {
    if (time.frame == time_frame::utc)
        return time.at;
    const std::int64_t utc = to_utc(time.at.seconds);
    for (const std::int64_t step : {-3600, -1800, 1800, 3600})
        if (to_local(utc + step) == time.at.seconds)
            return std::nullopt;
    return instant{utc, time.at.nanoseconds};
}

std::string to_text(const logged_time& time) {
    const auto seconds = static_cast<std::time_t>(time.at.seconds);
    std::tm parts{};
    std::array<char, 40> text{};
    ::gmtime_r(&seconds, &parts);
    return std::string(text.data(),
                       std::strftime(text.data(), text.size(), "%Y-%m-%d %H:%M:%S", &parts)) +
           (time.frame == time_frame::utc ? " UTC" : " local time");
}

} // namespace aifv::detail
