// Readers beside writers, rotators and other programs' locks.

#include "unit/reading_fixtures.hpp"

#include <dirent.h>
#include <dlfcn.h>
#include <sys/file.h>

namespace {

thread_local int listings = 0;
thread_local std::function<void()>* before_listing = nullptr;

} // namespace

// To count listings, and to have something happen during one.
extern "C" DIR* opendir(const char* name) {
    ++listings;
    if (std::function<void()>* const work = std::exchange(before_listing, nullptr)) {
        (*work)();
        before_listing = work;
    }
    return reinterpret_cast<DIR* (*)(const char*)>(::dlsym(RTLD_NEXT, "opendir"))(name);
}

namespace aifv::test {
namespace {

namespace fs = std::filesystem;

/// Runs `work` with no descriptor to spare.
void without_descriptors(const std::function<void()>& work) {
    rlimit usual{};
    ::getrlimit(RLIMIT_NOFILE, &usual);
    const rlimit none{0, usual.rlim_max};
    ::setrlimit(RLIMIT_NOFILE, &none);
    work();
    ::setrlimit(RLIMIT_NOFILE, &usual);
}

BOOST_FIXTURE_TEST_SUITE(live_reading, log_folder)

BOOST_AUTO_TEST_CASE(another_programs_lock_does_not_make_a_cut_file_live) {
    const std::string whole = pack(sample_log(50));
    write_file(file, whole.substr(0, whole.size() - 9));
    const int held = ::open(file.c_str(), O_RDWR);
    struct flock all {};
    for (const short kind : std::array<short, 2>{F_RDLCK, F_WRLCK}) {
        all.l_type = kind;
        BOOST_REQUIRE((::flock(held, LOCK_EX) == 0 && ::fcntl(held, F_OFD_SETLK, &all) == 0));
        BOOST_TEST(mentions(answer(file, {}).messages, "truncated"));
    }
    ::close(held);
}

BOOST_AUTO_TEST_CASE(reading_leaves_the_callers_locks_alone) {
    write_file(file, pack("a line\n").substr(0, 25));
    const int held = ::open(file.c_str(), O_RDWR);
    BOOST_REQUIRE((::flock(held, LOCK_EX) == 0 && ::lockf(held, F_LOCK, 0) == 0));
    const auto open_files = [] {
        return std::distance(fs::directory_iterator("/proc/self/fd"), {});
    };
    const auto before = open_files();
    for (int round = 0; round < 20; ++round) {
        log_reader reader(log_query{.rotated = round % 2 == 0});
        ::lseek(held, 0, SEEK_SET);
        round % 4 < 2 ? reader.open(file) : reader.open_descriptor(held);
        BOOST_CHECK_THROW(news_of(reader), error);
        BOOST_TEST(!is_being_written(held));
    }
    BOOST_TEST(open_files() <= before + 1);
    ::lseek(held, 7, SEEK_SET);
    BOOST_TEST((!answer(file, {.tail = 1}).messages.empty() && ::lseek(held, 0, SEEK_CUR) == 7));
    BOOST_TEST(ends_well(spawn([&] {
        const int other = ::open(file.c_str(), O_RDWR);
        ::_exit(::flock(other, LOCK_SH | LOCK_NB) != 0 && ::lockf(other, F_TEST, 0) != 0 ? 0 : 1);
    })));
    ::close(held);
    BOOST_TEST(!answer(file, {}).messages.empty());
    BOOST_TEST(open_files() == before - 1);
}

BOOST_AUTO_TEST_CASE(a_writer_that_mends_the_file_does_not_make_it_corrupt) {
    const std::string text = sample_log(300);
    const std::string whole = pack_pieces(lines_of(text + sample_log(log_style::json, 1)));
    const std::size_t end = markers_in(whole).back();
    for (const bool has_survivor : {false, true})
        for (const std::size_t lost : {1, 9, 40})
            for (const log_query& query :
                 {log_query{}, log_query{.decoding = {.match = {"Mar"}}}, log_query{.tail = 300}}) {
                // A search has met the end by its first line, when that had no writer.
                if (!has_survivor && !query.decoding.match.empty())
                    continue;
                clear();
                std::optional<rotating_log> writer;
                if (has_survivor)
                    writer.emplace(file, rotation_params{.file = {.shared = true}});
                append_to(file, whole.substr(0, end - lost));
                log_reader reader(file, query);
                const std::string first(reader.read());
                if (!writer)
                    writer.emplace(file);
                writer->write(sample_log(log_style::csv, 50));
                if (lost == 9)
                    writer.reset();
                BOOST_CHECK(first + news_of(reader) == text);
            }
}

BOOST_AUTO_TEST_CASE(a_plain_file_that_is_truncated_in_mid_read_is_an_error) {
    for (const std::string& anew : {std::string("short\n"), sample_log(log_style::json, 9000)}) {
        write_file(folder / "plain", sample_log(5000));
        log_reader reader(folder / "plain");
        reader.read();
        write_file(folder / "plain", anew);
        BOOST_CHECK_EXCEPTION(news_of(reader), error, of_kind(error_kind::truncated));
    }
}

BOOST_AUTO_TEST_CASE(rotation_during_every_listing_neither_doubles_nor_reorders_a_line) {
    for (const bool follow : {false, true}) {
        clear();
        rotating_log log(file, {.max_size = 1});
        std::size_t written = 0;
        std::function<void()> write = [&] {
            for (int count = 0; count < 3; ++count)
                log.write(record(0, written++), "\n");
        };
        write();
        before_listing = &write;
        log_reader reader(file, {.follow = follow, .rotated = true});
        before_listing = nullptr;
        BOOST_TEST(count_records(news_of(reader), 1)[0] == (follow ? written : 3));
    }
}

BOOST_AUTO_TEST_CASE(neither_rotating_nor_following_lists_the_folder_for_each_file) {
    rotating_log log(file, {.max_size = 1});
    log_reader tailer(file, {.follow = true});
    std::string printed;
    listings = 0;
    for (std::size_t number = 0; number < 300; ++number) {
        log.write(record(0, number), "\n");
        printed += number < 100 ? news_of(tailer) : "";
    }
    BOOST_TEST(count_records(printed + news_of(tailer), 1)[0] == 300U);
    BOOST_TEST(listings <= 2);
}

BOOST_AUTO_TEST_CASE(a_tailer_waits_for_a_file_that_cannot_be_opened_for_a_moment) {
    const fs::path live = folder / "app.log";
    write_file(live, "one\n");
    log_reader tailer(live, {.follow = true});
    BOOST_TEST(news_of(tailer) == "one\n");
    fs::rename(live, folder / "app.log.2");
    write_file(folder / "app.log.1", "two\n");
    write_file(live, "three\n");
    without_descriptors([&] { BOOST_TEST(news_of(tailer) == ""); });
    BOOST_TEST(news_of(tailer) == "two\nthree\n");
    append_to(folder / "app.log.1", "late\nhalf");
    BOOST_TEST(news_of(tailer) == "late\n");
}

BOOST_AUTO_TEST_CASE(a_tailer_that_looks_between_copying_and_truncating_repeats_nothing) {
    const fs::path live = folder / "app.log";
    const std::vector<std::string> lines = lines_of(sample_log(4));
    write_file(live, lines[0]);
    log_reader tailer(live, {.follow = true});
    BOOST_TEST(news_of(tailer) == lines[0]);
    fs::rename(live, folder / "app.log.2");
    write_file(folder / "app.log.1", lines[1]);
    write_file(live, lines[1] + lines[2]);
    BOOST_TEST(news_of(tailer) == lines[1] + lines[2]);
    write_file(live, lines[3]);
    BOOST_TEST(news_of(tailer) == lines[3]);
}

BOOST_AUTO_TEST_CASE(a_heading_that_every_file_has_hides_none_from_a_tailer) {
    const fs::path live = folder / "app.log";
    write_file(folder / "app.log.1.gz", as_gzip("time,text\n"));
    write_file(live, "time,text\n1,a\n");
    log_reader tailer(live, {.follow = true});
    BOOST_TEST(news_of(tailer) == "time,text\n1,a\n");
    fs::remove(folder / "app.log.1.gz");
    fs::rename(live, folder / "app.log.2");
    write_file(folder / "app.log.1", "time,text\n2,b\n");
    write_file(live, "time,text\n3,c\n");
    BOOST_TEST(news_of(tailer) == "time,text\n2,b\ntime,text\n3,c\n");
}

BOOST_AUTO_TEST_CASE(a_tailer_of_ours_gets_late_lines_and_those_in_gzipped_files) {
    log_file old(folder / "app.log.1.aifv");
    old << "one" << std::endl;
    write_file(file, pack("two\n"));
    log_reader tailer(file, {.follow = true, .rotated = true});
    BOOST_TEST(news_of(tailer) == "one\ntwo\n");
    old << "late" << std::endl;
    BOOST_TEST(news_of(tailer) == "late\n");

    log_reader strict(file, {.tail = 0, .follow = true, .reads_plain = false});
    BOOST_TEST(news_of(strict) == "");
    write_file(folder / "app.log.aifv.2.gz", as_gzip(read_file(file)));
    write_file(folder / "app.log.aifv.1.gz", as_gzip(pack("three\n")));
    fs::remove(file);
    write_file(file, pack("four\n"));
    BOOST_TEST(news_of(strict) == "three\nfour\n");
}

BOOST_AUTO_TEST_CASE(a_writer_whose_rotation_has_failed_still_follows_anothers) {
    const rotation_params settings{.max_size = 1, .file = {.shared = true}};
    rotating_log one(file, settings);
    rotating_log other(file, settings);
    one.write("first\n");
    without_descriptors([&] {
        BOOST_CHECK_EXCEPTION(one.write("second\n"), error, [](const error& told) {
            return mentions(told.what(), "the record was written");
        });
    });
    other.write("third\n");
    one.write("fourth\n");
    BOOST_TEST(unpack(read_file(folder / "app.log.000001.aifv")) == "first\nsecond\n");
    const full_disk full(0);
    BOOST_CHECK_EXCEPTION(one.write("refused\n"), error, [](const error& told) {
        return mentions(told.what(), "the record was not written");
    });
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
