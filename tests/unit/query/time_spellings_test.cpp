// What is made of single lines.

#include "logs/read/times/local_zone.hpp"
#include "support/line_times.hpp"
#include "unit/fixtures.hpp"

namespace aifv::test {
namespace {

/// Such as "2025-05-14 15:20:30 UTC", with "aside" or "unread" in front if it is no record.
std::string reading_of(std::string line, const std::string& format = {}) {
    using namespace detail;
    line += '\n';
    const time_hints hints{.format =
                               format.empty() ? std::nullopt : std::optional(time_format(format))};
    record_finder finder(hints, {}, record_finder::effort::survey);
    std::size_t from = 0;
    const line_time* const found = finder.next(view_of(line), from);
    if (found == nullptr || found->role == line_role::unread)
        return found == nullptr ? "none" : "unread";
    std::string text = found->role == line_role::aside ? "aside " : "";
    const char* gap = "";
    found->written.for_each_reading(std::nullopt, [&](const logged_time& time) {
        const std::size_t left_out =
            std::array{0U, 5U, 11U}.at(static_cast<std::size_t>(time.frame.lacks));
        text += std::exchange(gap, " or ") + minute_text(time.at.seconds).substr(left_out) + ':' +
                std::to_string(100 + time.at.seconds % 60).substr(1);
        if (time.frame.offset)
            text += ' ' + offset_text(*time.frame.offset);
        else if (!time.frame.zone_name.empty())
            text += ' ' + std::string(time.frame.zone_name);
    });
    return text;
}

void check_all(const std::string& expected, std::initializer_list<const char*> lines) {
    for (const char* const line : lines)
        BOOST_TEST(reading_of(line) == expected, line << " gives " << reading_of(line));
}

BOOST_AUTO_TEST_SUITE(time_spellings)

BOOST_AUTO_TEST_CASE(the_version_of_syslog_is_no_day) {
    check_all("05-14 15:20:30", {"<134>1 May 14 15:20:30 h x", "<134> 1 May 14 15:20:30 h x"});
    check_all("2025-05-01 15:20:30", {"<134>1 May 2025 15:20:30 h x", "1 May 25 15:20:30 x"});
}

BOOST_AUTO_TEST_CASE(dates_and_clocks_are_read_in_many_spellings) {
    check_all("2025-05-14 15:20:30", {"2025-05-14T15:20:30 x",
                                      "2025-05-14t15:20:30,5 x",
                                      "2025/5/14 15:20:30",
                                      "2025.05.14 15.20.30 x",
                                      "2025_05_14-15_20_30 x",
                                      "2025:05:14 15:20:30 x",
                                      "20250514152030 x",
                                      "250514152030.123 x",
                                      "I250514 15:20:30.1 x",
                                      "2025. máj. 14., szerda, 15:20:30 x",
                                      "ons 14 maj 15:20:30 2025: x",
                                      "20250514152030123 x",
                                      "20250514T152030 x",
                                      "250514 152030 x",
                                      "2025-134T15:20:30 x",
                                      "2025-W20-3T15:20:30 x",
                                      "2025-May-14 15:20:30 x",
                                      "2025 May 14 15:20:30 x",
                                      "14.05.2025 15:20:30 x",
                                      "14. 5. 2025 15:20:30 x",
                                      "2025. 5. 14. 15:20:30 x",
                                      "14/05/2025 15:20:30 x",
                                      "5/14/2025, 15:20:30 x",
                                      "14-MAY-25 03.20.30.000000 PM x",
                                      "14May2025 15:20:30 x",
                                      "14 May 2025 15:20:30.123.456 x",
                                      "May 14th, 2025 at 3:20:30 pm x",
                                      "may/14/2025 15:20:30 x",
                                      "Wed May 14 15:20:30 2025 x",
                                      "Wednesday, May 14, 2025 3:20:30 PM x",
                                      "15:20:30 2025-05-14 x",
                                      "3:20:30 PM, Wed May 14 2025 x",
                                      "[2025-05-14][15:20:30] x",
                                      "\"2025-05-14\",\"15:20:30\",x",
                                      "I20250514 15:20:30.000001 x",
                                      "14. Mai 2025 um 15:20:30 Uhr x",
                                      "14 mai 2025 à 15 h 20 min 30 s x",
                                      "14 de mayo de 2025 15:20:30 x",
                                      "14 мая 2025 г., 15:20:30 x",
                                      "2025年5月14日 15時20分30秒 x",
                                      "2025年 05月 14日 星期三 15:20:30 x",
                                      "2025. 05. 14. (수) 15:20:30 x"});
    check_all("05-14 15:20:30",
              {"May 14 15:20:30 host x", "05-14 15:20:30.123  2023  2024 D x",
               "I0514 15:20:30.000001 x", "[12:34:0514/152030.123:ERROR:a.cc(1)] x",
               "5月 14 15:20:30 host x", "Maj 14 15:20:30 host x"});
    check_all("2025-04-03 15:20:30 or 2025-03-04 15:20:30", {"03/04/2025 15:20:30 x"});
    check_all("2025-05-14 15:20:59", {"2025-05-14 15:20:60 a leap second"});
}

BOOST_AUTO_TEST_CASE(the_half_of_the_day_counts_wherever_it_stands) {
    check_all("2025-05-14 15:20:30",
              {"2025-05-14 3:20:30PM x", "2025-05-14 3:20:30\xE2\x80\xAFPM x",
               "2025-05-14 3:20:30?PM x", "2025-05-14 03:20:30.123 p.m. x",
               "2025-05-14 3:20:30 p.\xC2\xA0m. x", "2025-05-14 PM 3:20:30 x",
               "2025/5/14 下午3:20:30 x", "2025/05/14 午後 3:20:30 x", "2025-05-14 오후 3:20:30 x",
               "五月 14, 2025 3:20:30 下午 x", "2025-05-14 3:20:30 μ.μ. x",
               "Wed May 14 03:20:30 PM 2025", R"({"time":"May 14, 2025, 3:20:30\u202fPM"})",
               "2025-05-14 15:20:30 PM x"});
    check_all("2025-05-14 00:20:30", {"2025-05-14 12:20:30 AM x", "2025/05/14 午前0:20:30 x"});
}

BOOST_AUTO_TEST_CASE(a_zone_counts_wherever_it_stands) {
    check_all("2025-05-14 13:20:30 UTC",
              {"2025-05-14T13:20:30z x",
               "2025-05-14 13:20:30 Z x",
               "2025-05-14T15:20:30+02 x",
               "2025-05-14T15:20:30+2:00 x",
               "2025-05-14T18:50:30,5+05:30 x",
               "2025-05-14 15:20:30 +0200 CEST m=+0.1 x",
               "2025-05-14T08:20:30\u221205:00 x",
               "2025-05-14T15:20:30+02:00[Europe/Paris] x",
               "2025-05-14-15.20.30.123456+120 x",
               "2025-05-14 15:20:30 UTC+2 x",
               "2025-05-14 15:20:30 (GMT+02:00) x",
               "2025-05-14 13:20:30 [UTC] x",
               "2025-05-14 15:20:30 CEST +0200 x",
               "UTC 2025-05-14 13:20:30 x",
               "2025-05-14 UTC 13:20:30 x",
               "Wed May 14 2025 15:20:30 GMT+0200 (CEST)",
               "Wed May 14 15:20:30 2025 +0200",
               "Wed May 14 03:20:30 PM +02 2025",
               "13:20:30.123 UTC Wed May 14 2025: x",
               "5/14/2025 3:20:30 PM +02:00 x",
               R"({"ts":"14\/May\/2025:15:20:30 \u002B0200"})",
               "1747228830.123 x",
               "[1747228830] x",
               "2025-05-14T08:20:30,1234-05:00 x",
               R"({  "a":{"ts":1577836800},"ts":"@40000000682498a8075bcd15"})",
               R"({"ts":1.74722883e+09})",
               R"({"time":"\/Date(1747228830000+0200)\/"})"});
    check_all("2025-05-14 15:20:30 CEST",
              {"2025-05-14 15:20:30 CEST x", "Wed 14 May 2025 03:20:30 PM CEST",
               "Wed May 14 15:20:30 CEST 2025"});
    check_all("2025-05-14 15:20:30 CST", {"2025年5月14日 CST 下午3:20:30 x"});
    check_all("2025-05-14 15:20:30 XYZT",
              {"Wed May 14 15:20:30 XYZT 2025", R"({"time":"2025-05-14 15:20:30 XYZT"})"});
    check_all("2025-05-14 15:20:30 Asia/Tokyo", {"[14-May-2025 15:20:30 Asia/Tokyo] x"});
    check_all("2025-05-14 15:20:30 Pacific Daylight Time",
              {"May 14, 2025 at 3:20:30 PM Pacific Daylight Time x"});
    check_all("05-14 15:20:30 UTC+02:00", {"May 14 15:20:30 +0200 x"});
}

BOOST_AUTO_TEST_CASE(what_follows_a_time_is_not_taken_for_a_part_of_it) {
    check_all("05-14 03:20:30",
              {"May 14 03:20:30 pm1 sshd[1]: x", "May 14 03:20:30 pm sshd: x",
               "May 14 03:20:30 PM sshd[1]: x", "May 14 03:20:30 pm.example.org x",
               "May 14 03:20:30 UTC-GW cron: x", "May 14 03:20:30 EST cron[2]: x",
               "May 14 03:20:30 2024-web cron: x"});
    check_all("2025-05-14 03:20:30",
              {"2025-05-14 03:20:30 GET /", "2025-05-14 03:20:30 -12 degrees",
               "2025-05-14 03:20:30 +2 more", "2025-05-14 03:20:30 +00:30:05 later",
               "2025-05-14 03:20:30 pm=3", "2025-05-14 03:20:30 Total Run Time"});
}

BOOST_AUTO_TEST_CASE(what_may_be_a_zone_or_a_word_is_not_converted) {
    check_all("2025-05-14 15:20:30",
              {"2025-05-14 15:20:30,123-7-INFO", "2025-05-14 15:20:30-1000-- x",
               "2025-05-14 15:20:30,42,ok", "2025-05-14 15:20:30,2025-01-01 00:00:00"});
    check_all("2025-05-14 03:20:30",
              {"2025-05-14 03:20:30 午後のバッチ", "2025-05-14 03:20:30,PM,7"});
    check_all("05-14 15:20:30", {"May 14 15:20:30 2001:db8::1 sshd[1]: x"});
    for (const std::string name :
         {"[WEST", ",MDT", "CAT", "HAST", "-11", "EST5EDT", "Chile/Continental",
          "GMT Daylight Time", "AUS Eastern Standard Time"}) {
        const std::string line =
            "2025-05-14 15:20:30" + (name[0] == ',' ? name : ' ' + name) + "] x";
        BOOST_TEST(reading_of(line) == "2025-05-14 15:20:30 " + name);
        BOOST_TEST(!detail::offset_of_zone(name));
    }
    check_all("05-14 15:20:30 PST", {"[PST May 14 15:20:30] x", "PST Wed May 14 15:20:30 x"});
}

BOOST_AUTO_TEST_CASE(a_time_after_a_loggers_fields_starts_a_record) {
    check_all(
        "2025-05-14 15:20:30",
        {"INFO  [main] 2025-05-14 15:20:30 x",
         " INFO 2025-05-14 15:20:30 x",
         "[I 250514 15:20:30 web:1] x",
         "ERROR: 2025/05/14 15:20:30 x",
         "WARNING:root:2025-05-14 15:20:30 x",
         "[GIN] 2025/05/14 - 15:20:30 | 200 |",
         "CONNECT   May 14 2025 15:20:30 [1]: x",
         "0049: *May 14 2025 15:20:30: x",
         "10.0.0.1 - bob [14/May/2025:15:20:30] x",
         "web-1  | 2025-05-14 15:20:30 x",
         "\x1B[36mdb |\x1B[0m \x1B[2mMay 14 2025 15:20:30\x1B[0m x",
         "db | 2025-05-14 15:20:30 | INFO | x",
         "<34>1 2025-05-14T15:20:30 x",
         "[pod/a/b] 2025-05-14 15:20:30 x",
         "1:M 14 May 2025 15:20:30.000 * x",
         "app 2025-05-14 15:20:30 WARN x",
         "a.log.2020-01-01_00:00:00 2025-05-14 15:20:30 x",
         "[00:00:05] 2025-05-14 15:20:30 x",
         "[1700000000] 2025-05-14 15:20:30 x",
         R"(level=info due=2020-01-01T00:00:00 msg="a time=2020-01-01T00:00:00" time="2025-05-14 15:20:30")",
         "\uFEFF2025-05-14 15:20:30 x",
         R"(web-1 | {"msg":"2020-01-01 00:00:00","time":"2025-05-14 15:20:30"})"});
}

BOOST_AUTO_TEST_CASE(a_date_in_a_message_a_table_or_a_header_starts_none) {
    check_all("aside 2025-05-14 15:20:30", {"\tat Job.run(2025-05-14 15:20:30)",
                                            "  2025-05-14 15:20:30 INFO quoted",
                                            "Caused by: a.B: expired at 2025-05-14 15:20:30 for x",
                                            "ValueError: 2025-05-14 15:20:30 is too late",
                                            "Date: Wed, 14 May 2025 15:20:30",
                                            "< last-modified: Wed, 14 May 2025 15:20:30",
                                            "| 1 | 2025-05-14 15:20:30 | ERROR |",
                                            "| 2025-05-14 15:20:30 | x |",
                                            " 2025-05-14 15:20:30 | x",
                                            "7 | 2025-05-14 15:20:30 | x",
                                            "alice | 2025-05-14 15:20:30 | 3",
                                            "0  2025-05-14 15:20:30  x",
                                            "web-1   2025-05-14 15:20:30   Running",
                                            "(1, '2025-05-14 15:20:30', 'x'),",
                                            "WHERE t > '2025-05-14 15:20:30' AND x",
                                            "- 2025-05-14 15:20:30 x",
                                            "Error: 2025-05-14 15:20:30 is bad",
                                            "alice | 2025-05-14 15:20:30",
                                            "web-1 |   2025-05-14 15:20:30 x",
                                            R"({"id":7,"created_at":"2025-05-14 15:20:30"})",
                                            R"(Response: {"time":"2025-05-14 15:20:30"})"});
}

BOOST_AUTO_TEST_CASE(in_json_the_top_level_comes_first) {
    check_all(
        "2025-05-14 15:20:30 UTC",
        {R"({"a":{"time":"2020-01-01T00:00:00Z"},"time":"2025-05-14T15:20:30Z","b":1})",
         R"({"a":[{"ts":1577836800}],"msg":"\"time\":\"2020-01-01T00:00:00Z\" {","ts":1747236030000})",
         R"({"date":"2020-01-01T00:00:00Z", "@timestamp" : "Wed, 14 May 2025 15:20:30 GMT"})",
         R"({"a":{"time":"2020-01-01T00:00:00Z"},"level":"info","seen":"2025-05-14T15:20:30Z"})",
         R"({"t":{"$date":"2025-05-14T15:20:30Z"},"attr":{"ts":1577836800}})",
         R"({"instant":{"epochSecond":1747236030,"nanoOfSecond":5}})",
         R"({"time":"00:00:05","elapsed":1577836800,"ts":1747236030})",
         R"({"meta":{"timestamp":"2025-05-14T15:20:30Z"},"id":1577836800})"});
}

BOOST_AUTO_TEST_CASE(a_date_that_is_not_understood_leaves_the_time_unread) {
    check_all("unread",
              {"Xyz 14 15:20:30 host job 1747236030", "14 Xyz 2025 15:20:30 x",
               "lis 14 15:20:30 host x", "1404/02/24 15:20:30 x", "2025-13-45 15:20:30 x",
               "2025-05-14 25:20:30 x", "2025-05-14T15:20:30+99:99 x", "15:20:30 14 Xyz 2025 x",
               "15:20:30, 14 thg 5, 2025 x", "2025-05-14T15:20.5Z x",
               "14.\u00A0Xyz\u00A02025, 15:20:30 x", "10.0.0.1 - - [14/Xyz/2025:15:20:30 +0000] x",
               "2025-05-14 main 15:20:30 x", "1747236030 14 Xyz 2025 15:20:30 x",
               R"({"time":"14 Xyz 2025 15:20","id":1747236030})"});
    check_all("aside 15:20:30",
              {"15:20:30.123 [main] INFO x", "1234 15:20:30 read(3)", "10.0.0.1 15:20:30 x"});
    check_all("none", {"0:00:05.123 elapsed", "00:11:22:33:44:55 is up",
                       "2025-05-14 was a Wednesday", R"({"time":"1234.5 ms"})"});
}

BOOST_AUTO_TEST_CASE(a_format_states_the_spelling) {
    for (const auto& [format, line, expected] : std::to_array<std::array<const char*, 3>>(
             {{"%d/%m/%y %H:%M", "5/10/20 9:05 x", "2020-10-05 09:05:00"},
              {"%D %T", "[5/10/20 3:20:30.5 PM +0200] x", "2020-05-10 13:20:30 UTC"},
              {"%y%j-%H%M%S%f", "25134-152030123 x", "2025-05-14 15:20:30"},
              {"%Y %d %b %I%p %Z", "INFO 2025 14 mai 3pm Foo x", "2025-05-14 15:00:00 Foo"},
              {"%-d.%-m.%C%y %:z %R", "4.5.2025 +02:00 15:20 x", "2025-05-04 13:20:00 UTC"},
              {"%d|%m|%Y", R"({"a":{"time":"01|02|2003"},"time":"14|05|2025"})",
               "2025-05-14 00:00:00"},
              {"%D", "5/10/20 3:20:30 PM x", "2020-05-10 15:20:30"},
              {"%D %H ", "5/10/20 3:20:30 PM x", "2020-05-10 15:20:30"},
              {"%F %I.%M %p", "2025-05-14 3.20 em x", "2025-05-14 15:20:00"},
              {"%s", "86400 x", "1970-01-02 00:00:00 UTC"},
              {"%d/%m/%y %T", "2025-05-14 15:20:30 of another layout", "2025-05-14 15:20:30"},
              {"%d/%m/%y %T", "Error: bad at 5/10/20 09:05:00", "aside 2020-10-05 09:05:00"}}))
        BOOST_TEST(reading_of(line, format) == expected,
                   format << " gives " << reading_of(line, format));
    for (const char* const wrong : {"%", "%Q", "dd/mm/yy", "%Y %T", "%M:%S", "%D %H:%m", "%T\n"})
        BOOST_CHECK_THROW(detail::time_format{wrong}, std::invalid_argument);
}

BOOST_AUTO_TEST_CASE(passing_over_known_minutes_hides_no_other_time) {
    random_source random(1);
    for (int round = 0; round < 150; ++round)
        BOOST_TEST(find_hidden_time(lines_like("", random)) == "");
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
