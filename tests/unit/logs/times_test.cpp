#include "logs/read/times/time_filter.hpp"
#include "query/lines.hpp"
#include "stream/decode/skipper.hpp"
#include "unit/reading_fixtures.hpp"

namespace aifv::test {
namespace {

struct timed_file : log_folder {
    timed_file() { set_zone("UTC0"); }
    ~timed_file() { ::unsetenv("TZ"); }

    static void set_zone(const char* rule) { ::setenv("TZ", rule, 1); }
    void put(std::string_view content, std::int64_t changed = log_start + 864'000) const {
        write_file(file, content);
        set_time_of(file, changed);
    }
    /// The lines, or else the error.
    [[nodiscard]] std::string between(std::string since, std::string until,
                                      std::string after = {}) const {
        try {
            return read_all(log_reader(file, {.since = std::move(since),
                                              .until = std::move(until),
                                              .time_after = std::move(after)}));
        } catch (const error& failure) {
            return failure.what();
        }
    }

    random_source random{1};
    std::string filler = sample_log(log_style::ci, 400);
};

BOOST_FIXTURE_TEST_SUITE(times, timed_file)

BOOST_AUTO_TEST_CASE(every_spelling_is_found_wherever_it_stands) {
    for (const char* const format : {"%FT%TZ",
                                     "%F %T,000",
                                     "[%F %T +0000]",
                                     "%FT%T.000000000+00:00",
                                     "%Y/%m/%d %T",
                                     "%Y.%m.%d %H.%M.%S",
                                     "%Y%m%d-%T.000",
                                     "%Y%m%dT%H%M%SZ",
                                     "%Y%m%d%H%M%S",
                                     "%y%m%d %H%M%S",
                                     "%y/%m/%d %T",
                                     "%b %e %T host",
                                     "<34>%b %d %T",
                                     "[%a %b %d %T.000 %Y]",
                                     "%a %b %e %T UTC %Y",
                                     "%a, %d %b %Y %T GMT",
                                     "%B %d, %Y %I:%M:%S %p",
                                     "%d%b%Y %T",
                                     "%d-%b-%y %T",
                                     "%Y-%b-%d %T",
                                     "::1 - bob [%d/%b/%Y:%T +0000]",
                                     "%m-%d %T.000",
                                     "I%m%d %T.000000",
                                     "%d.%m.%Y %T",
                                     "%d/%m/%Y %T",
                                     "%m/%d/%y %I:%M:%S %p",
                                     "%s",
                                     "(%s.000000)",
                                     "type=A msg=audit(%s.000:7):",
                                     "INFO  [main] %F %T",
                                     "\x1B[32m%F %T\x1B[0m",
                                     "date=%F time=%T",
                                     "level=info ts=%FT%TZ",
                                     "a.log.2020-01-01_00:00:00 %F %T",
                                     R"({"started":"2020-01-01T00:00:00Z","at":%s000,)",
                                     R"({"t":{"$date":"%FT%T-00:00"},)",
                                     "7,web,%F %T,",
                                     "7;%F;%T;",
                                     R"({"seen":"%Y-%m-%dT%S:%M:00Z","timestamp":"%FT%TZ",)",
                                     "1:M %d %b %Y %T.000"}) {
        const timed_log log = make_timed_log(format, 90, random, "some text");
        put(log.text());
        const auto [since, until] = std::minmax(log.records[20].seconds, log.records[70].seconds);
        BOOST_TEST(between(spell_time("%F %T", since), spell_time("%FT%TZ", until)) ==
                       log.between(since, until),
                   format);
    }
}

BOOST_AUTO_TEST_CASE(zones_are_heeded_and_a_time_without_one_is_local) {
    set_zone("CET-1CEST,M3.5.0,M10.5.0/3");
    put("2024-07-01T10:00:00Z a\n2024-07-01T12:00:00+02 b\n2024-07-01T12:00:00-0200 c\n"
        "2024-07-01 12:00:00 d\n2024-07-01 03:00:00 PDT e\n2024-07-01T15:30:00.5+05:30 "
        "f\n2024-07-01 12:00:00 -12 g\n");
    const std::string at_noon =
        "2024-07-01T10:00:00Z a\n2024-07-01T12:00:00+02 b\n2024-07-01 12:00:00 d\n"
        "2024-07-01 03:00:00 PDT e\n2024-07-01 12:00:00 -12 g\n";
    BOOST_TEST(between("2024-07-01 12:00", "2024-07-01 12:00") == at_noon);
    BOOST_TEST(between("2024-07-01T10:00Z", "2024-07-01T06:00:00-04:00") == at_noon);
    BOOST_TEST(between("2024-07-01 12:00:00.4", "2024-07-01 12:00:00.5") ==
               "2024-07-01T15:30:00.5+05:30 f\n");
}

BOOST_AUTO_TEST_CASE(a_time_may_be_a_clock_an_age_or_a_date) {
    const std::int64_t now = std::time(nullptr);
    const std::string old = spell_time("%F %T old\n", now - std::int64_t{3} * 86400);
    const std::string recent = spell_time("%F %T recent", now);
    put(old + recent);
    BOOST_TEST(between("2h", "") == recent);
    BOOST_TEST(between("1w", "2d23h") == old);
    BOOST_TEST(between(spell_time("%F", now - 86400), "9999-12-31") == recent);
    if (now % 86400 < 86000)
        BOOST_TEST(between("00:00", "23:59:59") == recent);
    for (const char* const wrong :
         {"2", "soon", "2024-02-30", "25:00", "10:20 x", "2024-01-01 10:20\n"})
        BOOST_CHECK_THROW(log_reader(log_query{.since = wrong}), std::invalid_argument);
    BOOST_CHECK_THROW(log_reader(log_query{.since = "1h", .until = "2h"}), std::invalid_argument);
}

BOOST_AUTO_TEST_CASE(years_and_dates_come_from_the_file) {
    put("Dec 31 23:59:58 a\nJan  1 00:00:01 b\nDec 31 23:59:59 late\nJan  1 00:00:02 c\n");
    BOOST_TEST(between("2026-01-01", "") == "Jan  1 00:00:01 b\nJan  1 00:00:02 c\n");
    BOOST_TEST(between("2025-01-01", "2025-12-31 23:59:59") ==
               "Dec 31 23:59:58 a\nDec 31 23:59:59 late\n");
    put("10:00:00 a\n11:00:00 b\n", log_start + 43200);
    BOOST_TEST(between("2025-12-30 10:30", "") == "11:00:00 b\n");
    put("23:00:00 a\n01:00:00 b\n");
    BOOST_TEST(mentions(between("2025-01-01", ""), "past midnight"));
}

BOOST_AUTO_TEST_CASE(what_may_be_taken_wrongly_gets_a_warning) {
    const auto warnings_of = [&](std::string_view log) {
        std::string told;
        put(log);
        read_all(log_reader(file, {.since = "2020-01-01", .on_notice = [&](const log_notice& one) {
                                       told +=
                                           one.is == log_notice::weight::warning ? one.text : "";
                                   }}));
        return told;
    };
    BOOST_TEST(mentions(warnings_of("Jan  5 10:00:00 a\nMay  5 10:00:00 b\nJan  6 10:00:00 c\n"),
                        "no years"));
    BOOST_TEST(warnings_of("May  5 10:00:00 a\nJan  1 00:00:09 boot\nDec  6 10:00:00 c\n") == "");
    BOOST_TEST(mentions(warnings_of("[17-May-2024 04:20:10 America/New_York] a\n"), "set TZ"));
    BOOST_TEST(mentions(warnings_of("2024-05-17 04:20:10 CST a\n"), "in CST"));
    set_zone("CST-8");
    BOOST_TEST(warnings_of("2024-05-17 04:20:10 CST a\n") == "");
}

BOOST_AUTO_TEST_CASE(doubt_is_an_error_that_names_its_cause) {
    put(distinct_lines(100) + "2024-01-01 10:00:00 printed by a test\n");
    BOOST_TEST(mentions(between("1h", ""), "no time is found"));
    put("03/04/2024 10:00:00 a\n03/04/2024 11:00:00 b\n");
    BOOST_TEST(mentions(between("1h", ""), "order of day and month"));
    put("03/04/2024 10:00:00 a\n04/03/2024 10:00:01 b\n03/04/2024 10:00:02 c\n"
        "03/13/2024 09:00:00 d\n");
    BOOST_TEST(mentions(between("1h", ""), "order of day and month"));
    const std::string first =
        R"({"start_time":"2024-01-01T10:00:00Z","end":"2024-01-01T10:07:00Z"})"
        "\n";
    const std::string second =
        R"({"start_time":"2024-01-01T10:05:00Z","end":"2024-01-01T10:05:09Z"})"
        "\n";
    put(first + second);
    BOOST_TEST(mentions(between("1h", ""), "--time-after"));
    BOOST_TEST(between("2024-01-01 10:04", "", "start_time") == second);
    BOOST_TEST(between("2024-01-01 10:06", "", R"("end":")") == first);
    BOOST_TEST(mentions(between("1h", "", "stop"), "no time is found after 'stop'"));
    put("1,2024-01-01 10:00:00,2024-03-01 09:10:00\n2,2024-01-01 10:05:00,2024-02-01 08:00:20\n");
    BOOST_TEST(mentions(between("1h", ""), "could be any of several"));
    const std::string journal = R"({"realtime":"1704103200000000","monotonic_time":"1025000000"})"
                                "\n";
    put(R"({"realtime":"1704103100000000","monotonic_time":"1125000000"})"
        "\n" +
        journal);
    BOOST_TEST(between("2024-01-01 10:00", "") == journal);
    put("");
    BOOST_TEST(between("1h", "") == "");
}

BOOST_AUTO_TEST_CASE(a_time_may_be_a_word_or_a_count_as_for_journalctl) {
    const std::int64_t now = std::time(nullptr);
    const std::int64_t today = now - now % 86400;
    const std::string early = spell_time("%F %T early\n", today - 86401);
    const std::string late = spell_time("%F %T late\n", today - 86400);
    const std::string ahead = spell_time("%F %T ahead\n", today + 86400 + 36'000);
    put(early + late + ahead);
    BOOST_TEST(between(spell_time("@%s", today - 86401), spell_time("@%s.5", today - 86401)) ==
               early);
    BOOST_TEST(between("3 days ago", "now") == early + late);
    BOOST_TEST(between("1 hour 30min ago", "+2d") == ahead);
    BOOST_TEST(between("-1w", "1 second ago") == early + late);
    if (now % 86400 < 86000) {
        BOOST_TEST(between("yesterday", "Today") == late);
        BOOST_TEST(between("tomorrow 10:00", "") == ahead);
        BOOST_TEST(between("yesterday UTC", "tomorrow 09:59") == late);
    }
    for (const char* const wrong :
         {"ago", "1 hour hence", "@", "@1x", "today x", "10:20 IST", "3/4/2025"})
        BOOST_CHECK_THROW(log_reader(log_query{.since = wrong}), std::invalid_argument);
}

BOOST_AUTO_TEST_CASE(a_zones_name_is_local_or_converted_or_warned_of) {
    put("2025-11-02 01:30:00 CDT a\n2025-11-02 01:30:00 CST b\n2025-11-02 15:30:00 PST c\n");
    const log_query hour{.since = "2025-11-02T07:00Z", .until = "2025-11-02T08:00Z"};
    BOOST_TEST(mentions(answer(file, hour).messages, "in CST"));
    BOOST_TEST(!mentions(answer(file, {.since = "2025-12-01"}).messages, "CST"));
    set_zone("CST6CDT,M3.2.0,M11.1.0");
    BOOST_TEST(answer(file, hour).messages == "");
    BOOST_TEST(answer(file, hour).text == "2025-11-02 01:30:00 CST b\n");
    set_zone("PST-8");
    BOOST_TEST(answer(file, hour).text == "2025-11-02 15:30:00 PST c\n");
}

BOOST_AUTO_TEST_CASE(a_range_across_the_end_of_summer_time_keeps_its_records) {
    set_zone("EST5EDT,M3.2.0,M11.1.0");
    const std::string inside = "2025-11-02 01:45:00 b\n2025-11-02 01:05:00 c\n";
    put("2025-11-02 01:30:00 a\n" + inside + "2025-11-02 01:15:00 d\n");
    BOOST_TEST(between("2025-11-02T05:40Z", "2025-11-02T06:10Z") == inside);
}

BOOST_AUTO_TEST_CASE(files_are_read_as_they_really_are) {
    put("2024-05-17 10:19:00 a\r2024-05-17 10:20:00 b\r  more\r2024-05-17 10:21:00 c\r");
    BOOST_TEST(between("2024-05-17 10:20", "2024-05-17 10:20") ==
               "2024-05-17 10:20:00 b\r  more\r");
    put(pack(std::string(max_line_size + 1, '\0') + "2024-05-17 10:20:00 b\n", {.level = 1}));
    BOOST_TEST(between("2024-05-17", "") == "2024-05-17 10:20:00 b\n");
    put("\xEF\xBB\xBFtime,level,message\r\n");
    BOOST_TEST(mentions(answer(file, {.since = "1h"}).messages, "it has no records"));

    const auto joined = [&](std::string_view older, std::string_view newer) {
        write_file(file.string() + ".1", older);
        put(newer);
        return answer(file, {.rotated = true, .since = "2024-05-17"}).text;
    };
    BOOST_TEST(joined("2024-05-16 10:00:00 a\n2024-05-16 10:00:01 to", "2024-05-17 10:00:00 b\n") ==
               "2024-05-17 10:00:00 b\n");
    BOOST_TEST(joined("INFO 2024-05-16 10:00:00 a\nWARN ", "2024-05-17 10:00:00 b\n") ==
               "WARN 2024-05-17 10:00:00 b\n");
}

BOOST_AUTO_TEST_CASE(an_empty_answer_says_what_the_log_spans_and_what_is_assumed) {
    set_zone("CET-1");
    put("Mar  3 10:10:00 a\nMar  3 10:59:30 b\n");
    BOOST_TEST(answer(file, {.since = "2023-03-03", .until = "2023-03-04"}).messages ==
               file.filename().string() + ": no record lies in the range: its times span "
                                          "2025-03-03 10:10 to 2025-03-03 10:59 UTC+01:00; "
                                          "times without a zone are taken as local; the year 2025 "
                                          "is assumed from the file's date\n");
    BOOST_TEST(answer(file, {.decoding = {.match = {"absent"}}, .since = "2023-03-03"}).messages ==
               "");
    // Other times in the log tell the year better than the date of a copy.
    put("2023-03-03 10:09:00 a\nMar  3 10:10:00 b\n");
    BOOST_TEST(between("2023-03-03 10:10", "2023-03-04") == "Mar  3 10:10:00 b\n");
    put("2019-12-01 08:00:00,a dumped row\nMar  3 10:10:00 b\n");
    BOOST_TEST(between("2025-03-03", "2025-03-04") == "Mar  3 10:10:00 b\n");
}

BOOST_AUTO_TEST_CASE(lines_that_may_be_missed_get_a_warning) {
    const auto said = [&](const char* since, const char* until) {
        return answer(file, {.since = since, .until = until}).messages;
    };
    put("2024-05-17 10:00:00 a\n17 Xyz 2024 11:00:00 b\n2024-05-17 12:00:00 c\n2024-05-17 14:00:00 "
        "d\n");
    BOOST_TEST(mentions(said("2024-05-17 10:30", "2024-05-17 11:30"),
                        "'17 Xyz 2024 11:00:00' cannot be read"));
    BOOST_TEST(said("2024-05-17 13:00", "2024-05-17 15:00") == "");

    std::string text;
    for (int minute = 0; minute < 120; ++minute)
        text += spell_time(minute / 5 == 20 ? "job done at %F %T\n" : "%F %T job done\n",
                           log_start + minute * std::int64_t{60});
    put(text);
    BOOST_TEST(mentions(said("2025-12-30 01:41", "2025-12-30 01:42"), "--time-after='at '"));
    BOOST_TEST(said("2025-12-30 00:41", "2025-12-30 00:42") == "");
    BOOST_TEST(
        answer(file,
               {.since = "2025-12-30 01:44", .until = "2025-12-30 01:45", .time_after = "at "})
            .text == "job done at 2025-12-30 01:44:00\n2025-12-30 01:45:00 job done\n");

    put("2024-05-17 10:01:50 a\napp-1 | 10:04:20.123 ERROR b\n2024-05-17 10:05:00 c\n");
    BOOST_TEST(mentions(said("2024-05-17 10:01", "2024-05-17 10:02"), "they have no date"));
    put("2024-05-17 12:58:00 EM a\n2024-05-17 1:02:00 EM b\n");
    BOOST_TEST(mentions(said("2024-05-17 13:00", "2024-05-17 14:00"), "afternoons"));
}

BOOST_AUTO_TEST_CASE(a_layout_that_keeps_in_step_with_the_records_is_one_and_a_table_is_not) {
    timed_log log;
    for (std::int64_t now = log_start; log.records.size() < 90; now += 60) {
        log.records.push_back({now, spell_time(now % 600 == 0 ? "7,%F %T,b\n" : "%F %T a\n", now)});
        for (int row = 1; row <= 3 && now % 420 == 0; ++row)
            log.records.back().text += spell_time("| 1 | %F %T |\n", now + row);
    }
    put(log.text());
    for (const std::int64_t since : {log_start + 1200, log_start + 1261})
        BOOST_TEST(between(spell_time("@%s", since), spell_time("@%s", since + 420)) ==
                   log.between(since, since + 420));
}

BOOST_AUTO_TEST_CASE(a_time_in_prose_that_lies_between_two_records_is_warned_of) {
    const auto warnings_with = [&](const std::string& clock) {
        put("2024-05-17 10:00:00 a\nThe file was opened at 2024-05-17 " + clock +
            " by bob\n2024-05-17 10:20:00 b\n2024-05-17 10:21:00 c\n");
        return answer(file, {.since = "2024-05-17 10:05"}).messages;
    };
    BOOST_TEST(mentions(warnings_with("10:10:00"), "may be records"));
    BOOST_TEST(warnings_with("10:01:00") == "");
    BOOST_TEST(warnings_with("10:30:00") == "");
}

BOOST_AUTO_TEST_CASE(a_refusal_suggests_a_format_that_works) {
    put("5/10/20 9:05:00 PM a\n5/10/20 9:06:00 PM b\n");
    BOOST_TEST(mentions(between("1h", ""),
                        "--time-format='%d/%m/%y %H:%M:%S' or --time-format='%m/%d/%y %H:%M:%S'"));
    BOOST_TEST(
        answer(file, {.since = "2020-10-05 21:06", .time_format = "%d/%m/%y %H:%M:%S"}).text ==
        "5/10/20 9:06:00 PM b\n");
    for (const char* const log : {"5/10/20 9:05:00 a\n", "2020-10-05 09:05:00 a\n", "no time\n"}) {
        put(log);
        const answer misfit(file, {.since = "2020-01-01", .time_format = "%d.%m.%y %T"});
        BOOST_TEST((misfit.text.empty() && mentions(misfit.messages, "no line fits")));
    }
    BOOST_CHECK_THROW(log_reader(log_query{.time_format = "%T"}), std::invalid_argument);
}

BOOST_AUTO_TEST_CASE(skipping_never_changes_an_answer) {
    for (const char* const format :
         {"%F %T", "%b %e %T", R"({"level":"info","ts":%s000,)", "::1 - [%d/%b/%Y:%T +0000]"}) {
        timed_log log = make_timed_log(format, 24'000, random, filler);
        if (format[0] == ':')
            std::ranges::reverse(log.records);
        const std::string text = log.text();
        const params settings{.level = 2,
                              .block_size = 50'000,
                              .segment_size = format[1] == 'F' ? 1'500'000U : 140'000U};
        const std::size_t cut = random.below(text.size());
        put(format[1] == 'b'
                ? pack_pieces(lines_of(text), settings)
                : pack(text.substr(0, cut), settings) + pack(text.substr(cut), settings));
        BOOST_TEST(find_wrong_answer(file, log, random, 20) == "", format);
    }
}

// Summaries in users' files must keep their meaning.
BOOST_AUTO_TEST_CASE(the_golden_summaries_lead_to_the_same_lines_as_the_text) {
    const std::filesystem::path frozen = golden / "version-3" / "good-summaries.aifv";
    put(unpack(read_file(frozen)));
    for (int step = 0; step < 24; ++step) {
        const std::int64_t since = log_start + std::int64_t{step} * 10'000;
        for (const log_query& query :
             {log_query{.since = spell_time("%F %T", since),
             .until = spell_time("%F %T", since + 600)},
              log_query{.decoding = {.match = {"10." + std::to_string(step / 4) + ".7.1" +
                                               std::to_string(12 + step % 4 * 3)}}}}) {
            const std::string lines = read_all(log_reader(file, query));
            BOOST_TEST((!lines.empty() && read_all(log_reader(frozen, query)) == lines));
        }
    }
}

BOOST_AUTO_TEST_CASE(only_the_start_of_a_file_can_make_it_unsearchable) {
    const std::string start = make_timed_log("%F %T", 4000, random, filler).text();
    const std::string last = "2027-01-01 00:00:00 last\n";
    put(pack(start, {.segment_size = start.size()}) +
        pack(as_utf16("printed by a child") + '\n' + last));
    BOOST_TEST(between("2027-01-01", "") == last);
}

BOOST_AUTO_TEST_CASE(long_lines_at_its_start_do_not_mislead_a_summary) {
    std::string text;
    for (int line = 0; line < 3; ++line)
        text += "2025-12-30 00:00:00 {\"Time\":" + std::to_string(log_start + line) + ',' +
                std::string(10'000, 'x') + '\n';
    text += make_timed_log("%F %T", 3000, random, filler).text();
    detail::summariser summary;
    summary.add(detail::view_of(text));
    BOOST_CHECK(summary.finish(0).times.value().own == detail::own_place{});
}

BOOST_AUTO_TEST_CASE(stretches_give_each_record_once) {
    const timed_log log = make_timed_log("%F %T", 9000, random, filler);
    for (const std::size_t segment_size : {140'000U, 90U, 3000U}) {
        const std::string text = log.text().substr(0, 900 * segment_size);
        const params settings{.level = 2, .segment_size = segment_size};
        const std::string packed =
            pack(text.substr(0, 7777), settings) + pack(text.substr(7777), settings);
        put(text);
        const std::string middle = spell_time("%F %T", log.records[segment_size / 40].seconds);
        for (const log_query& query :
             {log_query{}, log_query{.since = middle}, log_query{.until = middle},
              log_query{.decoding = {.match = {"at "}}, .since = middle}}) {
            std::string joined;
            for (std::uint64_t start = 0, end = 0; start < packed.size(); start = end) {
                end = start + 1 + random.skewed(packed.size() / 10);
                log_reader reader(query);
                reader.open(log_input{access_to(packed), {start, end}});
                joined += read_all(std::move(reader));
            }
            BOOST_CHECK(joined == read_all(log_reader(file, query)));
        }
    }
}

BOOST_AUTO_TEST_CASE(rotated_files_are_one_text) {
    const timed_log log = make_timed_log("%F %T", 12'000, random, filler);
    {
        rotating_log writer(file, {.max_size = 80'000,
                                   .file = {.compression = {.level = 2, .segment_size = 140'000}}});
        for (const std::string& line : lines_of(log.text()))
            writer.write(line);
    }
    BOOST_TEST(files().size() > 4U);
    BOOST_TEST(find_wrong_answer(file, log, random, 25, true) == "");
}

BOOST_AUTO_TEST_CASE(an_hour_or_an_address_needs_a_small_part_of_a_large_log) {
    std::string text;
    for (std::int64_t second = 0; second < 200'000; ++second)
        text += spell_time("%F %T from 10.1.", log_start + second) + std::to_string(second / 3600) +
                ".7 " + std::to_string(random.below(999)) + '\n';
    const std::string packed = pack(text, {.block_size = 50'000, .segment_size = 200'000});
    const auto share_decoded = [&](const detail::skip_rules& rules) {
        detail::skipper skipper(params{});
        skipper.restart({.skips = rules});
        std::uint64_t decoded = 0;
        for (detail::byte_view in = detail::view_of(packed);
             const auto step = skipper.next(in, then::finish);)
            decoded += step->bytes.size();
        return static_cast<double>(decoded) / static_cast<double>(packed.size());
    };
    detail::time_filter hour({.since = "2025-12-31 00:00", .until = "2025-12-31 01:00"}, {});
    BOOST_TEST(share_decoded(
                   {.times = [&](const auto& known) { return hour.wanted_size(known); }}) < 0.08);
    for (const char* const wanted : {"10.1.30.7", "NO SUCH TEXT"}) {
        detail::text_prefilter texts(
            detail::wanted_texts({.match = {wanted}, .ignore_case = true}));
        BOOST_TEST(share_decoded({.texts = &texts, .context = 3}) < 0.15, wanted);
    }
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
