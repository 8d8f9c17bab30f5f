#include <aifv/log_file.hpp>

#include "logs/file_number.hpp"
#include "unit/killed_writer.hpp"
#include "unit/log_fixtures.hpp"

namespace aifv::test {
namespace {

namespace fs = std::filesystem;

std::string numbered_line(std::size_t round, std::size_t line) {
    return "round " + std::to_string(round) + " line " + std::to_string(line) +
           std::string(line % 9, '.') + '\n';
}

BOOST_FIXTURE_TEST_SUITE(log_files, scratch_folder)

BOOST_AUTO_TEST_CASE(it_appends_and_a_flush_reaches_the_file) {
    log_file(file).close();
    BOOST_TEST(unpack(read_file(file)).empty());
    log_file(file) << "one\n";
    log_file log(file, {.fsync = true});
    BOOST_TEST((log << "two" << std::endl).good());
    BOOST_TEST(try_unpack(read_file(file)).data == "one\ntwo\n");
    BOOST_TEST(log.size() == fs::file_size(file));
    log.close();
    BOOST_TEST(unpack(read_file(file)) == "one\ntwo\n");
    BOOST_TEST((log << "closed").bad());
}

BOOST_AUTO_TEST_CASE(a_cut_at_any_byte_is_mended_without_losing_a_verified_one) {
    const std::string packed =
        pack("earlier\n") + pack_pieces(lines_of(sample_log(8)), {.segment_size = 300});
    for (std::size_t size = 0; size <= packed.size(); ++size) {
        for (const std::size_t zeros : {0, 5000}) {
            const std::string torn = packed.substr(0, size) + std::string(zeros, 0);
            write_file(file, torn);
            log_file log(file);
            const std::string verified = try_unpack(torn).data;
            BOOST_CHECK(unpack(read_file(file)) == verified);
            log << "later\n";
            log.close();
            BOOST_CHECK(unpack(read_file(file)) == verified + "later\n");
        }
    }
    BOOST_TEST(std::distance(fs::directory_iterator(folder), {}) == 1);
}

BOOST_AUTO_TEST_CASE(what_is_worse_than_a_torn_end_is_set_aside) {
    const std::string packed = pack_pieces(lines_of(sample_log(20)));
    const std::size_t damage = blocks_of(packed)[10].offset;
    std::string holed = packed.substr(0, markers_in(packed).back());
    holed[damage + 2] ^= 1;
    for (const auto& [content, good] :
         {std::pair{holed, damage}, {packed + "a line from echo\n", packed.size()}}) {
        write_file(file, content);
        log_file(file).close();
        BOOST_CHECK(unpack(read_file(file)) == try_unpack(content).data);
        fs::remove(file);
        const fs::path aside = fs::directory_iterator(folder)->path();
        BOOST_CHECK(read_file(aside) == content.substr(good));
        fs::remove(aside);
    }
}

BOOST_AUTO_TEST_CASE(lines_after_a_forked_childs_end_marker_are_kept) {
    const std::string parent = pack_pieces({"one\n", "two\n"});
    const std::size_t fork = blocks_of(parent)[1].offset;
    write_file(file, pack_pieces({"one\n"}) + parent.substr(fork, markers_in(parent)[1] - fork));
    log_file(file) << "three\n";
    BOOST_TEST(unpack(read_file(file)) == "one\ntwo\nthree\n");
}

BOOST_AUTO_TEST_CASE(a_file_that_is_not_ours_is_refused_and_left_alone) {
    const std::string later = std::string(pack("new")).replace(4, 1, "\x05");
    for (const auto& [content, kind] :
         {std::pair{std::string("plain text\n"), error_kind::not_aifv},
          {std::string(100, 0) + "disk image", error_kind::not_aifv},
          {"\x1F\x8B" + pack("inside"), error_kind::not_aifv},
          {later, error_kind::unsupported_version},
          {pack("old") + later.substr(0, 20), error_kind::unsupported_version}}) {
        write_file(file, content);
        BOOST_CHECK_EXCEPTION(log_file{file}, error, of_kind(kind));
        BOOST_CHECK(read_file(file) == content);
    }
    BOOST_CHECK_EXCEPTION(log_file(folder / "no" / "folder"), error,
                          of_kind(error_kind::sink_failed));
    BOOST_CHECK_EXCEPTION(log_file("/dev/null"), error, of_kind(error_kind::sink_failed));
}

BOOST_AUTO_TEST_CASE(a_second_writer_is_refused) {
    log_file first(file);
    first << "one" << std::endl;
    const auto names_it = [](const error& failure) {
        return mentions(failure.what(), "another writer");
    };
    BOOST_CHECK_EXCEPTION(log_file{file}, error, names_it);
    first.close();
    log_file(file) << "two\n";
    BOOST_TEST(unpack(read_file(file)) == "one\ntwo\n");
}

BOOST_AUTO_TEST_CASE(a_failed_write_is_reported_and_mends_later) {
    log_file log(file);
    log << "safe" << std::endl;
    {
        const full_disk full(log.size() + 10);
        log << random_bytes(100) << std::flush;
    }
    BOOST_TEST((log.bad() && log.failure() != nullptr));
    BOOST_CHECK_EXCEPTION(log.close(), error, of_kind(error_kind::sink_failed));
    log_file(file) << "again\n";
    BOOST_TEST(unpack(read_file(file)) == "safe\nagain\n");
}

BOOST_AUTO_TEST_CASE(no_flushed_line_is_lost_in_two_hundred_kills) {
    random_source random(1);
    std::vector<std::size_t> flushed;
    for (std::size_t round = 0; round < 200; ++round) {
        const auto write = [&](acknowledgements& safe) {
            log_file log(file, {.compression = {.segment_size = 20'000}});
            while (log << numbered_line(round, safe[0]) << std::flush)
                ++safe[0];
        };
        // Some kills come while the file is still being mended.
        flushed.push_back(
            run_until_killed(write, round % 2, std::chrono::microseconds(random.skewed(6000)))[0]);
    }
    log_file(file).close();
    const std::string all = unpack(read_file(file));
    std::string_view rest = all;
    for (std::size_t round = 0; round < flushed.size(); ++round) {
        std::size_t found = 0;
        while (rest.starts_with(numbered_line(round, found)))
            rest.remove_prefix(numbered_line(round, found++).size());
        BOOST_TEST((found == flushed[round] || found == flushed[round] + 1));
    }
    BOOST_TEST(rest.empty());
}

BOOST_AUTO_TEST_CASE(it_appends_to_a_file_of_version_1_after_a_crash) {
    const std::string flushed = read_file(golden / "good-log-flushed.aifv");
    for (std::size_t size = 0; size <= flushed.size(); size += 37) {
        write_file(file, flushed.substr(0, size));
        log_file(file) << "later\n";
        BOOST_CHECK(unpack(read_file(file)) ==
                    try_unpack(flushed.substr(0, size)).data + "later\n");
    }
}

BOOST_AUTO_TEST_CASE(a_file_keeps_to_one_dictionary) {
    const params known{.dictionary = trained_on(sample_log(100))};
    const std::string lines = sample_log(log_style::syslog, 30, 2);
    // Whole, and as a crash leaves it.
    for (const std::string& start : {pack(lines, known), pack_pieces({lines}, known)}) {
        for (const std::size_t cut : {0U, 3U}) {
            write_file(file, start.substr(0, start.size() - cut));
            const std::string before = try_unpack(read_file(file), known).data;
            for (const params& other : {params{}, params{.dictionary = trained_on("other")}})
                BOOST_CHECK_EXCEPTION(log_file(file, {.compression = other}), error,
                                      of_kind(error_kind::needs_dictionary));
            BOOST_TEST(read_file(file).size() == start.size() - cut);
            log_file(file, {.compression = known}) << lines;
            BOOST_CHECK(unpack(read_file(file), known) == before + lines);
        }
    }
}

BOOST_AUTO_TEST_CASE(a_newcomer_cannot_change_the_dictionary_of_a_live_log) {
    const std::array choices{dictionary(), trained_on(sample_log(100)), trained_on("other")};
    const auto sharing = [&](std::size_t choice) {
        return log_file_params{.compression = {.dictionary = choices.at(choice)}, .shared = true};
    };
    for (const std::string old : {"", "old\n"}) {
        for (const std::size_t first : {0U, 1U}) {
            write_file(file, old.empty() ? "" : pack(old));
            log_file log(file, sharing(first));
            for (int round = 0; round < 2; ++round) { // before its first record, and after
                BOOST_CHECK_THROW(log_file(file, sharing(1 - first)), error);
                BOOST_CHECK_THROW(log_file(file, sharing(2)), error);
                log_file(file, sharing(first)) << "b\n";
                log << "a\n" << std::flush;
            }
            log.close();
            BOOST_TEST(unpack(read_file(file), sharing(first).compression) == old + "b\na\nb\na\n");
        }
    }
}

BOOST_AUTO_TEST_CASE(an_empty_log_is_known_by_its_size) {
    const dictionary used = trained_on("any");
    BOOST_TEST(detail::empty_log(std::numeric_limits<std::int64_t>::max(), used).size() <=
               detail::most_empty_log);
    log_file log(file);
    log << "\n" << std::flush;
    BOOST_TEST(read_file(file).size() > detail::most_empty_log);
}

BOOST_AUTO_TEST_CASE(writers_with_a_dictionary_share_one_stream) {
    const log_file_params shared{.compression = {.dictionary = trained_on(sample_log(100))},
                                 .shared = true};
    std::array logs{log_file(file, shared), log_file(file, shared)};
    const std::vector<std::string> lines = lines_of(sample_log(log_style::syslog, 40, 2));
    std::string all;
    for (std::size_t at = 0; at < lines.size(); all += lines[at++])
        logs.at(at % 2) << lines[at] << std::flush;
    std::ranges::for_each(logs, &log_file::close);
    BOOST_CHECK(read_file(file).ends_with(pack_pieces(lines, shared.compression)));
    BOOST_CHECK(unpack(read_file(file), shared.compression) == all);
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
