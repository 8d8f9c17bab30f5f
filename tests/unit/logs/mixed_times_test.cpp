// Random logs of several layouts and zones, whose records' true times are known.

#include "unit/reading_fixtures.hpp"

namespace aifv::test {
namespace {

struct layout {
    const char* format;
    std::optional<int> offset{}; ///< In minutes. Without it, in the local zone.
    /// What a message must mention if the lines are not the right ones. Null if they must be.
    const char* cause = nullptr;
};

const auto layouts = std::to_array<layout>({
    {"%F %T,000 INFO "},
    {"%Y/%m/%d %T [error] 7#7: "},
    {"%b %e %T pm1 sshd[7]: "},
    {"DEBUG [pool-1] %d.%m.%Y %T "},
    {"web-1  | [%a %b %d %I:%M:%S %p %Y] "},
    {"%F %T %Z "},
    {"192.0.2.1 - bob [%d/%b/%Y:%T -0330] ", -210},
    {R"({"order":{"time":"2020-01-01T00:00:00Z"},"time":"%FT%T.5+09:00","msg":")", 540},
    {R"({"level":"info","ts":%s.25,"msg":")", 0},
    {"level=warn ts=%FT%TZ msg=", 0},
    {"%b %e %T.000 UTC: ", 0},
    {"[%d-%b-%Y %T JST] ", 540},
    {"7,web,%F %T,", std::nullopt, "may be records"},
    {"192.0.2.1, -, %m-%d-%y, %T, ", std::nullopt, "may be"},
    {"app-1 | %T.000 [main] INFO ", std::nullopt, "no date"},
    {"%F %T IST ", 330, "IST"},
    {"%d Xyz %Y %T ", std::nullopt, "cannot be read"},
    {"%d/%m/%y %T ", std::nullopt, "order"},
});

const auto continuations = std::to_array<const char*>(
    {"\tat Job.run(Job.java:12) 2019-05-05 10:00:00\n",
     "Caused by: a.Late: expired at 2026-03-08 06:00:00 for bob\n",
     "Last-Modified: Sun, 08 Mar 2026 06:30:00 GMT\n",
     "| 1 | 2019-05-05 10:00:00 |\n| 2 | 2019-05-05 11:00:00 |\n| 3 | 2019-05-05 12:00:00 |\n",
     "{\"id\":7,\"created_at\":\"2026-03-08T05:00:00Z\"}\n"});

/// 2026-03-08 00:00 UTC. Summer time starts in America on that day.
constexpr std::int64_t mixed_start = 1'772'928'000;

struct mixed_log {
    timed_log log;
    std::vector<const char*> causes;

    mixed_log(random_source& random, std::size_t records) {
        std::vector<const layout*> used(1 + random.below(4));
        for (const layout*& one : used)
            if ((one = &layouts[random.below(layouts.size())])->cause != nullptr)
                causes.push_back(one->cause);
        const std::size_t run = random.below(2) == 0 ? 2 : records / 5;
        const layout* current = used[0];
        for (std::int64_t now = mixed_start; log.records.size() < records;
             now += static_cast<std::int64_t>(random.below(1 + 200'000 / records))) {
            current = random.below(run) == 0 ? used[random.below(used.size())] : current;
            std::string text =
                spelt(*current, now) + "job " + std::to_string(random.below(999)) + " is done";
            text += text[0] == '{' ? "\"}\n" : "\n";
            if (random.below(20) == 0)
                text += continuations[random.below(continuations.size())];
            log.records.push_back({now, text});
        }
    }

    static std::string spelt(const layout& one, std::int64_t seconds) {
        if (one.offset)
            return spell_time(one.format, seconds + std::int64_t{60} * *one.offset);
        const auto time = static_cast<std::time_t>(seconds);
        std::tm parts{};
        std::array<char, 256> text{};
        return {text.data(),
                std::strftime(text.data(), text.size(), one.format, ::localtime_r(&time, &parts))};
    }
};

BOOST_FIXTURE_TEST_SUITE(mixed_times, log_folder)

BOOST_AUTO_TEST_CASE(a_range_gives_the_right_lines_or_names_the_cause) {
    const char* const more = std::getenv("AIFV_ROUNDS");
    for (int seed = 0; seed < (more != nullptr ? std::stoi(more) : 40); ++seed) {
        random_source random(static_cast<std::uint64_t>(seed));
        ::setenv("TZ", std::array{"UTC0", "CST6CDT,M3.2.0,M11.1.0", "NPT-5:45"}.at(random.below(3)),
                 1);
        ::tzset();
        const mixed_log mixed(random, seed % 5 == 0 ? 12'000 : 300);
        const std::string text = mixed.log.text();
        const std::filesystem::path plain = file.parent_path() / "plain" / file.filename();
        std::filesystem::create_directories(plain.parent_path());
        write_file(plain, text);
        write_file(file, pack(text, {.level = 2,
                                     .block_size = 50'000,
                                     .segment_size = 132'000 + random.below(60'000)}));
        for (const std::filesystem::path& one : {file, plain})
            set_time_of(one, mixed.log.records.back().seconds);

        for (int query = 0; query < 4; ++query) {
            const std::int64_t since =
                mixed_start - 5000 + static_cast<std::int64_t>(random.below(110'000));
            const std::int64_t until = since + 1 + static_cast<std::int64_t>(random.skewed(50'000));
            // Some layouts have a fraction.
            const log_query range{.since = spell_time("@%s", since),
                                  .until = spell_time("%FT%T.9Z", until)};
            const answer got(file, range);
            const std::string expected = mixed.log.between(since, until);
            BOOST_TEST_CONTEXT("seed " << seed << ", " << range.since << " to " << range.until
                                       << ": " << got.messages) {
                const bool names_cause = std::ranges::any_of(
                    mixed.causes, [&](const char* cause) { return mentions(got.messages, cause); });
                BOOST_CHECK(got.text == expected || names_cause);
                // By chance, the date in a message may lie between its record's and the next.
                BOOST_CHECK(names_cause || mentions(got.messages, "'2026-03-08 06:00:00'") ||
                            (expected.empty() ? mentions(got.messages, "no record lies")
                                              : got.messages.empty()));
                const answer unskipped(plain, range);
                BOOST_CHECK(got.text == unskipped.text || mentions(got.messages, "past midnight"));
                // Of a log with two orders, a skipped segment adds both to the span that is told.
                if (!expected.empty() || !mentions(text, ", -, ") || !mentions(text, "/03/26"))
                    BOOST_TEST(got.messages == unskipped.messages);
            }
        }
    }
    ::unsetenv("TZ");
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
