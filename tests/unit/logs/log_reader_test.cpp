#include <aifv/log_file.hpp>
#include <aifv/log_source.hpp>

#include "unit/reading_fixtures.hpp"

#include <boost/iostreams/stream.hpp>

namespace aifv::test {
namespace {

namespace fs = std::filesystem;

BOOST_FIXTURE_TEST_SUITE(log_readers, log_folder)

BOOST_AUTO_TEST_CASE(a_live_log_is_whole_and_that_of_a_dead_writer_is_not) {
    rotating_log writer(file);
    writer.write("one", "\n");
    writer.write("two", "\n");
    const std::vector<log_query> queries{{},
                                         {.decoding = {.match = {"o"}}},
                                         {.decoding = {.threads = 2}},
                                         {.range = byte_range{}},
                                         {.share = log_share{}},
                                         {.rotated = true}};
    fs::copy(file, folder / "copy");
    for (const log_query& query : queries) {
        BOOST_TEST(read_all(log_reader(file, query)) == "one\ntwo\n");
        BOOST_CHECK_EXCEPTION(read_all(log_reader(folder / "copy", query)), error,
                              of_kind(error_kind::truncated));
    }
}

BOOST_AUTO_TEST_CASE(readers_never_keep_a_writer_from_starting) {
    write_file(file, pack("old\n"));
    const pid_t reader = spawn([&] {
        while (read_all(log_reader(file, {.decoding = {.match = {"last"}}})).empty()) {
        }
    });
    for (int turn = 0; turn < 1500; ++turn)
        rotating_log(file).write(turn == 1499 ? "last" : "more", "\n");
    BOOST_TEST(ends_well(reader));
}

BOOST_AUTO_TEST_CASE(what_has_no_lines_is_named) {
    const std::string log = sample_log(300);
    for (const auto& [data, name] : {std::pair{as_utf16(log), "UTF-16"},
                                     {as_utf16(log).substr(2), "UTF-16"},
                                     {as_utf16("ab\ncd\n"), "UTF-16"},
                                     {"BZh91AY" + random_bytes(900), "bzip2"},
                                     {"PK\3\4" + random_bytes(900), "zip"}}) {
        const auto names_it = [&, name = name](const error& failure) {
            return failure.kind() == error_kind::not_searchable && mentions(failure.what(), name);
        };
        for (const std::string& content : {data, pack(data)}) {
            write_file(file, content);
            BOOST_CHECK(read_all(log_reader(file, {.reads_foreign = false})) == data);
            for (const log_query& query :
                 {log_query{.decoding = {.match = {"absent"}}},
                  log_query{.decoding = {.match = {"10.1.2.3"}}}, log_query{.since = "1h"},
                  log_query{.needs_lines = true}})
                BOOST_CHECK_EXCEPTION(read_all(log_reader(file, query)), error, names_it);
        }
        BOOST_CHECK_EXCEPTION(unpack(pack(data), {.match = {"absent"}}), error, names_it);
    }
    BOOST_CHECK_THROW(log_reader{folder}, std::system_error);
}

BOOST_AUTO_TEST_CASE(tails_ranges_and_shares_reach_across_files_of_any_kind) {
    const std::vector<std::string> lines = lines_of(sample_log(400));
    const std::array names{"app.log-20240101.aifv", "app.log.10.aifv",     "app.log.2",
                           "app.log.1.aifv",        "app.log.000001.aifv", "app.log.aifv"};
    std::string whole;
    for (std::size_t index = 0; index < names.size(); ++index) {
        std::string part;
        for (const std::string& line : std::span(lines).subspan(60 * index, index == 3 ? 0 : 60))
            part += line;
        write_file(folder / names[index], index == 2 ? part : pack(part, {.segment_size = 2000}));
        whole += part;
    }
    write_file(folder / "app.log.bak", "not ours\n");
    const auto read = [&](log_query query) {
        return query.rotated = true, read_all(log_reader(file, query));
    };
    BOOST_TEST(read({}) == whole);
    std::size_t start = whole.size();
    for (std::uint64_t count = 0; count < 303;
         ++count, start = start < 2 ? 0 : whole.rfind('\n', start - 2) + 1)
        BOOST_REQUIRE_MESSAGE(read({.tail = count}) == whole.substr(start), count);
    for (std::uint64_t first = 0; first < whole.size(); first += 1234)
        BOOST_TEST(read({.range = byte_range{first, 2 * first}}) == whole.substr(first, first));
    std::string shares;
    for (std::uint32_t k = 1; k <= 7; ++k)
        BOOST_TEST((shares += read({.share = log_share{k, 7}})).ends_with('\n'));
    BOOST_TEST(shares == whole);
}

BOOST_AUTO_TEST_CASE(rotation_in_mid_read_neither_loses_nor_repeats_a_line) {
    rotating_log writer(file, {.max_size = 300, .max_files = 6});
    std::size_t written = 0;
    const auto write = [&](std::size_t count) {
        for (; count > 0; --count)
            writer.write(record(0, written++), "\n");
    };
    write(120);
    log_reader reader(file, {.rotated = true});
    std::string seen(reader.read());
    write(1000);
    BOOST_TEST(count_records(seen + news_of(reader), 1)[0] >= 120U);
    BOOST_TEST(reader.at_end());
}

BOOST_AUTO_TEST_CASE(the_next_live_file_is_not_read_as_a_rotated_one) {
    rotating_log writer(file, {.max_size = 300});
    for (std::size_t number = 0; number < 120; ++number)
        writer.write(record(0, number), "\n");
    // So it stands while a writer rotates, just before the two files swap their names.
    log_file next(folder / (file.stem().string() + ".000099" + file.extension().string()));
    log_reader reader(file, {.rotated = true});
    next << record(0, 120) << std::endl;
    BOOST_TEST(count_records(news_of(reader), 1)[0] == 120U);
}

BOOST_AUTO_TEST_CASE(a_tailer_waits_for_its_file_and_tells_of_each_that_it_misses) {
    std::string warnings;
    log_reader reader(file, {.tail = 1, .follow = true, .on_notice = [&](const log_notice& notice) {
                                 warnings +=
                                     notice.is == log_notice::weight::warning ? notice.text : "";
                             }});
    BOOST_TEST((news_of(reader).empty() && !reader.at_end()));
    rotating_log writer(file, {.max_size = 300});
    for (std::size_t number = 0; number < 200; ++number)
        writer.write(record(0, number), "\n");
    BOOST_TEST(count_records(news_of(reader), 1)[0] == 200U);
    BOOST_TEST(warnings == "");

    for (std::size_t number = 0; number < 200; ++number)
        writer.write("more", "\n");
    for (const fs::path& path : files())
        if (path != file)
            fs::remove(path);
    news_of(reader);
    BOOST_TEST(mentions(warnings, "deleted before they could be read"));
}

BOOST_AUTO_TEST_CASE(a_tailer_gets_what_is_rotated_before_its_first_read) {
    for (const bool rotated : {false, true}) {
        log_reader reader(file, {.follow = true, .rotated = rotated});
        {
            rotating_log writer(file, {.max_size = 300});
            for (std::size_t number = 0; number < 200; ++number)
                writer.write(record(0, number), "\n");
        }
        BOOST_TEST(files().size() > 3U);
        BOOST_TEST(count_records(news_of(reader), 1)[0] == 200U);
        clear();
    }
}

BOOST_AUTO_TEST_CASE(a_plain_file_is_followed_through_truncation_and_logrotate) {
    const fs::path plain = folder / "app.log";
    write_file(plain, "one\ntwo\n");
    log_reader reader(plain, {.tail = 1, .follow = true});
    BOOST_TEST(news_of(reader) == "two\n");
    write_file(plain, "anew\n");
    BOOST_TEST(news_of(reader) == "anew\n");
    std::ofstream(plain, std::ios::app) << "last\n";
    fs::rename(plain, folder / "app.log.2");
    write_file(folder / "app.log.1", "between\n");
    write_file(plain, "live\n");
    BOOST_TEST(news_of(reader) == "last\nbetween\nlive\n");
}

BOOST_AUTO_TEST_CASE(a_source_gives_a_stream_its_lines) {
    write_file(file, pack("one\nTwo\nthree"));
    boost::iostreams::stream<log_source> in(
        file, log_query{.decoding = {.match = {"t"}, .ignore_case = true}});
    BOOST_TEST(std::string(std::istreambuf_iterator<char>(in), {}) == "Two\nthree\n");
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
