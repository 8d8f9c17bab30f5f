// Which files belong to a log, in which order, and what is said of the rest.

#include <aifv/log_source.hpp>

#include "unit/reading_fixtures.hpp"

#include <boost/iostreams/stream.hpp>

namespace aifv::test {
namespace {

namespace fs = std::filesystem;

struct rotated_folder : log_folder {
    /// A file with one line, which has no time.
    void put(const std::string& name, std::int64_t day = 0) const {
        write_file(folder / name, packed_for(name, name + '\n'));
        set_time_of(folder / name, log_start + day * 86'400);
    }
    /// The same with two records, so many minutes into the log.
    void put_records(const std::string& name, std::int64_t first, std::int64_t last) const {
        write_file(folder / name,
                   packed_for(name, spell_time("%F %T ", log_start + 60 * first) + name +
                                        spell_time("\n%F %T\n", log_start + 60 * last)));
    }
    [[nodiscard]] answer read(const std::string& name = "app.log", log_query query = {}) const {
        query.rotated = true;
        return {folder / name, query};
    }
    [[nodiscard]] std::string names_read() const {
        std::string names;
        for (const std::string& line :
             lines_of(read("app.log", {.decoding = {.match = {"app"}}}).text))
            names += line.substr(line.find("app"));
        return names;
    }
};

BOOST_FIXTURE_TEST_SUITE(rotated_files, rotated_folder)

BOOST_AUTO_TEST_CASE(every_rotators_names_are_read_and_tell_the_order_when_nothing_else_does) {
    const std::vector<std::vector<std::string>> rotators{
        {"app.log.10.gz", "app.log.9.xz"},
        {"app.log.2.zst", "app.log.1", "app.log.0"},
        {"app.log.001", "app.log.002"},
        {"app.2.log", "app.1.log.gz"},
        {"app-2.log.gz", "app-1.log.gz"},
        {"app.log-20251231", "app.log-20260101.gz"},
        {"app.log-2025123123.aifv", "app.log-2026010100"},
        {"app.log-31122025", "app.log-01012026"},
        {"app.log.12-31-2025", "app.log.01-01-2026"},
        {"app.log-31-12-2025", "app.log-01-01-2026"},
        {"app.log.30-Nov-2025", "app.log.01-Dec-2025"},
        {"app.log.2025-12", "app.log.2026-01"},
        {"app.log-1767225599", "app.log-1767225600.gz"},
        {"app.1767225599000.log", "app.1767225600000.log"},
        {"app-2026-01-02-2.log.gz", "app-2026-01-02-10.log.gz"},
        {"app-2026-01-02.log.1", "app-2026-01-02.log.2"},
        {"app-2026-01-02T09-00-00.000Z.log", "app-2026-01-02T10-00-00.000Z.log"},
        {"app20251231.log", "app20260101.log"},
        {"app.log.2026-01-01.archived", "app.log.2026-01-02.archived"}};
    for (const std::vector<std::string>& names : rotators) {
        clear();
        std::string all;
        for (const std::string& name : names)
            put(name), all += name + '\n';
        put("app.log");
        const answer got = read();
        BOOST_TEST(got.text == all + "app.log\n");
        BOOST_TEST((got.messages.empty() || mentions(got.messages, "number 8 is missing")),
                   got.messages);
    }
}

BOOST_AUTO_TEST_CASE(other_logs_are_left_alone_and_look_alikes_are_named) {
    for (const char* const name : {"app.log", "app2.log", "app-errors.log", "app-errors.log.1",
                                   "myapp.log.1", "app.txt.1", "app.log.lock", "app.log.1.sha256",
                                   "app-2.log", "app-2.log.1", "app.3.log", "app.3.1.log"})
        put(name);
    BOOST_TEST(read().text + read().messages == "app.log\n");
    for (const std::string name :
         {"app.log.old", "app.log.gz", "app.log.aifv", "app.log.bak", "app.log.1.tmp",
          "app-8080.log", "app-10.1.12.3.log", "app-1.log", "app.old.log", "app.log.1-host",
          "app-2026-01-02-host.log", "app.log.aifv.damaged-abcdef"}) {
        put(name);
        BOOST_TEST((read().text == "app.log\n" && mentions(read().messages, name + " is not read")),
                   name);
        fs::remove(folder / name);
    }
}

BOOST_AUTO_TEST_CASE(times_tell_a_workers_log_from_a_rotated_file) {
    for (const std::string tag : {".", "-"}) {
        clear();
        put_records("app.log", 100, 200);
        put_records("app" + tag + "1.log", 0, 49);
        put_records("app" + tag + "2.log", 50, 99);
        BOOST_TEST(names_read() + read().messages ==
                   "app" + tag + "1.log\napp" + tag + "2.log\napp.log\n");
        put_records("app" + tag + "1.log", 98, 200);
        put_records("app" + tag + "2.log", 101, 200);
        BOOST_TEST(names_read() == "app.log\n");
        BOOST_TEST(lines_of(read().messages).size() == 2U);
    }
}

BOOST_AUTO_TEST_CASE(evidence_outranks_names_and_its_conflicts_are_told) {
    put("app.log", 9);
    put("app.log.1", 1);
    put("app.log.2", 2);
    BOOST_TEST(read().text + read().messages == "app.log.1\napp.log.2\napp.log\n");
    put_records("app.log.1", 10, 19);
    put_records("app.log.2", 0, 9);
    set_time_of(folder / "app.log.1", log_start);
    BOOST_TEST(names_read() == "app.log.2\napp.log.1\napp.log\n");
    BOOST_TEST(mentions(read().messages, "though it was changed later"));

    clear();
    put_records("app.log", 0, 9);
    put_records("app.log.1", 10, 19);
    BOOST_TEST(mentions(read().messages, "though its first record is later"));
    clear();
    put("app.log-01-02-2026"), put("app.log-02-01-2026");
    BOOST_TEST(mentions(read().messages, "their order is a guess"));
    clear();
    put("app.log.3", 1), put("app.log.1", 2);
    BOOST_TEST(mentions(read().messages, "number 2 is missing"));
}

BOOST_AUTO_TEST_CASE(times_that_repeat_or_tie_do_not_mislead) {
    ::setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", 1);
    const std::array lines{"2026-10-25 02:50:00 a\n", "2026-10-25 02:10:00 b\n",
                           "2026-10-25 03:10:00 c\n"};
    write_file(folder / "app.log.2", lines[0]);
    write_file(folder / "app.log.1", lines[1]);
    write_file(folder / "app.log", lines[2]);
    BOOST_TEST(read().text + read().messages == std::string(lines[0]) + lines[1] + lines[2]);
    ::unsetenv("TZ");

    clear();
    std::string burst;
    for (const auto& [name, first, last] : {std::tuple{"app.3.log", 1, 1},
                                            {"app.2.log", 1, 2},
                                            {"app.1.log", 2, 2},
                                            {"app.log", 2, 3}}) {
        const std::string text = "2026-01-02 10:00:00.00" + std::to_string(first) + ' ' + name +
                                 "\n2026-01-02 10:00:00.00" + std::to_string(last) + " x\n";
        write_file(folder / name, text);
        burst += text;
    }
    BOOST_TEST(read().text + read().messages == burst);
}

BOOST_AUTO_TEST_CASE(what_would_be_missing_or_doubled_is_told) {
    const std::string text = sample_log(3000);
    write_file(folder / "app.log.1", text);
    write_file(folder / "app.log", text + "more\n");
    BOOST_TEST(mentions(read().messages, "start with the same lines"));

    std::string told;
    log_reader reader(
        folder / "app.log",
        {.rotated = true, .on_notice = [&](const log_notice& one) { told += one.text; }});
    write_file(folder / "app.log", "after copytruncate\n");
    BOOST_CHECK(news_of(reader) == text + "after copytruncate\n" &&
                mentions(told, "was truncated while"));

    fs::create_symlink("unmounted/volume", folder / "app.log.2.gz");
    BOOST_TEST(mentions(read().messages, "app.log.2.gz is not read"));
}

BOOST_AUTO_TEST_CASE(a_file_that_is_being_compressed_is_read_once) {
    const std::string text = sample_log(3000);
    write_file(folder / "app.log.1", text);
    for (const char* const name : {"app.log.1.gz", "app.log.1.aifv"}) {
        const std::string packed = packed_for(name, text);
        for (const std::size_t size :
             {std::size_t{0}, std::size_t{5}, packed.size() / 2, packed.size()}) {
            write_file(folder / name, packed.substr(0, size));
            BOOST_CHECK(read().text == text);
        }
    }
    write_file(folder / "app.log.1", text.substr(0, text.size() / 2)); // and then decompressed
    BOOST_CHECK(read().text + read().messages == text);
}

BOOST_AUTO_TEST_CASE(files_beside_a_links_target_belong_too) {
    fs::create_directory(folder / "pods");
    put("pods/0.log.20260101-120000.gz", 1), put("app.log.1", 2), put("pods/0.log", 3);
    fs::create_symlink("pods/0.log", folder / "app.log");
    BOOST_TEST(read().text + read().messages ==
               "pods/0.log.20260101-120000.gz\napp.log.1\npods/0.log\n");
    put("pods/web-20260101.log", 1), put("pods/web-20260102.log", 2);
    fs::create_symlink("pods/web-20260102.log", folder / "current");
    BOOST_TEST(read("current").text == "pods/web-20260101.log\npods/web-20260102.log\n");
}

BOOST_AUTO_TEST_CASE(a_bad_start_is_reported_under_its_own_name_by_every_way_of_reading) {
    {
        rotating_log log(file, {.max_size = 1});
        for (const char* const day : {"1", "2", "3"})
            log.write(std::string("2026-01-0") + day + " 10:00:00 served\n");
    }
    const fs::path second = folder / "app.log.000002.aifv";
    const std::string whole = read_file(second);
    const std::size_t empty_stream = markers_in(whole)[2];
    for (const std::string& bytes :
         {std::string(), std::string(whole.size(), 0), std::string(20, 0) + whole.substr(20),
          'a' + whole.substr(1), whole.substr(3), whole.substr(0, 2), whole.substr(0, empty_stream),
          "some text\n" + whole}) {
        write_file(second, bytes);
        for (const log_query& query :
             {log_query{}, log_query{.decoding = {.match = {"absent"}}}, log_query{.tail = 1},
              log_query{.tail = 9}, log_query{.range = byte_range{0, 9}},
              log_query{.share = log_share{2, 2}}, log_query{.since = "2026-01-03"}}) {
            BOOST_TEST(read("app.log.aifv", query).messages.starts_with("app.log.000002.aifv: "));
            BOOST_TEST(!answer(second, query).messages.empty());
        }
        const answer rest = read("app.log.aifv", {.decoding = {.recover = true}});
        BOOST_TEST((mentions(rest.text, "01-01") && mentions(rest.text, "01-03") &&
                    rest.messages.starts_with("app.log.000002.aifv: ")));
        boost::iostreams::stream<log_source> in(file, log_query{.rotated = true});
        BOOST_CHECK_EXCEPTION(std::string(std::istreambuf_iterator<char>(in), {}), error,
                              [](const error& one) { return mentions(one.what(), "000002"); });
    }
    clear();
    write_file(file, "");
    BOOST_TEST(read("app.log.aifv").messages +
                   answer(file, {.tail = 1, .reads_plain = false}).messages ==
               "");
}

BOOST_AUTO_TEST_CASE(a_live_log_that_a_rotator_has_compressed_again_is_read_through) {
    rotating_log log(file);
    log.write("one\n");
    log.write("two\n");
    for (const char* const name : {"app.log.1.gz", "app.log.1.aifv"}) {
        write_file(folder / name, packed_for(name, read_file(file)));
        const answer got = read("app.log.aifv", {.tail = 3});
        BOOST_TEST((got.text == "two\none\ntwo\n" && mentions(got.messages, "without an end")));
        write_file(folder / name,
                   packed_for(name, read_file(file).substr(0, fs::file_size(file) - 1)));
        BOOST_TEST(mentions(read("app.log.aifv").messages, "truncated"));
        fs::remove(folder / name);
    }
}

BOOST_AUTO_TEST_CASE(more_files_than_descriptors_are_opened_in_their_turn) {
    std::string all;
    for (int number = 60; number > 0; --number) {
        const std::string name = "app.log." + std::to_string(number) + ".gz";
        put(name, -number), all += name + '\n';
    }
    BOOST_TEST(ends_well(spawn([&] {
        const rlimit few{40, 40};
        ::setrlimit(RLIMIT_NOFILE, &few);
        const answer got = read("app.log", {.tail = 99});
        ::_exit(got.text + got.messages == all ? 0 : 1);
    })));
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
