#include <aifv/boost_log_sink.hpp>
#include <aifv/spdlog_sink.hpp>

#include "unit/killed_writer.hpp"

#include <boost/log/core.hpp>
#include <boost/log/sources/logger.hpp>
#include <boost/log/sources/record_ostream.hpp>
#include <spdlog/logger.h>

#include <set>

namespace aifv::test {
namespace {

namespace fs = std::filesystem;

/// Logs a record, and keeps its sink open for as long as it lives.
using logger = std::function<void(const std::string&)>;
const rotation_params small_files{.max_size = 3000};

logger open_spdlog(const fs::path& path) {
    const auto log =
        std::make_shared<spdlog::logger>("test", std::make_shared<spdlog_sink>(path, small_files));
    log->set_pattern("%v");
    return [log](const std::string& text) { log->info(text); };
}

logger open_boost_log(const fs::path& path) {
    const auto core = boost::log::core::get();
    core->add_sink(boost::make_shared<boost_log_sink>(
        boost::make_shared<boost_log_backend>(path, small_files)));
    const std::shared_ptr<boost::log::sources::logger_mt> log(new boost::log::sources::logger_mt,
                                                              [core](auto* ended) {
                                                                  core->remove_all_sinks();
                                                                  delete ended;
                                                              });
    return [log](const std::string& text) { BOOST_LOG(*log) << text; };
}

std::string record(std::size_t thread, std::size_t number) {
    return std::to_string(thread) + " says " + std::to_string(number);
}

void log_from_threads(const logger& log, acknowledgements& safe, std::size_t records) {
    std::vector<std::jthread> threads;
    for (std::size_t thread = 0; thread < safe.size(); ++thread)
        threads.emplace_back([&, thread] {
            for (; safe[thread] < records; ++safe[thread])
                log(record(thread, safe[thread]));
        });
}

struct log_folder : scratch_folder {
    /// The live file sorts last.
    [[nodiscard]] std::set<fs::path> files() const { return {fs::directory_iterator(folder), {}}; }

    /// How many records of each thread are there, in order. Every file must be complete.
    [[nodiscard]] std::vector<std::size_t> count_records() const {
        std::vector<std::size_t> counts(acknowledgements{}.size());
        for (const fs::path& path : files()) {
            BOOST_CHECK(path == file || fs::file_size(path) - small_files.max_size < 1000);
            for (const std::string& line : lines_of(unpack(read_file(path)))) {
                const auto thread = static_cast<std::size_t>(line[0] - '0');
                BOOST_REQUIRE(line == record(thread, counts.at(thread)++) + '\n');
            }
        }
        return counts;
    }

    void clear() const {
        for (const fs::path& path : files())
            fs::remove(path);
    }
};

BOOST_FIXTURE_TEST_SUITE(sinks, log_folder)

BOOST_AUTO_TEST_CASE(several_threads_log_into_complete_rotated_files) {
    for (const auto open : {open_spdlog, open_boost_log}) {
        acknowledgements safe{};
        log_from_threads(open(file), safe, 1000);
        BOOST_TEST(files().size() > 3U);
        BOOST_TEST(count_records() == std::vector<std::size_t>(safe.size(), 1000),
                   boost::test_tools::per_element());
        clear();
    }
}

BOOST_AUTO_TEST_CASE(a_kill_loses_no_record_that_was_logged) {
    random_source random(1);
    for (int round = 0; round < 20; ++round) {
        const auto open = round % 2 == 0 ? open_spdlog : open_boost_log;
        const auto logged = run_until_killed(
            [&](acknowledgements& safe) { log_from_threads(open(file), safe, ~std::size_t{0}); },
            100, std::chrono::microseconds(random.below(5000)));
        open(file);
        const auto found = count_records();
        for (std::size_t thread = 0; thread < found.size(); ++thread)
            BOOST_TEST((found[thread] == logged[thread] || found[thread] == logged[thread] + 1));
        clear();
    }
}

BOOST_AUTO_TEST_CASE(rotation_keeps_the_newest_files_and_no_one_elses_are_touched) {
    write_file(folder / "app.log.1.aifv", "not from this rotation");
    for (const char* const text : {"1", "2", "3", "4", "5"})
        rotating_log(file, {.max_size = 1, .max_files = 2})
            .write(text, " is a record long enough to count\n");
    std::string kept;
    for (const fs::path& path : files())
        kept +=
            path.filename().string() + '=' + try_unpack(read_file(path)).data.substr(0, 1) + ' ';
    BOOST_TEST(kept ==
               "app.log.000003.aifv=3 app.log.000004.aifv=4 app.log.1.aifv= app.log.aifv=5 ");
}

BOOST_AUTO_TEST_CASE(records_can_wait_for_a_flush) {
    rotating_log log(file, {.flush_each_record = false});
    log.write("one\n");
    BOOST_TEST(try_unpack(read_file(file)).data.empty());
    log.flush();
    BOOST_TEST(try_unpack(read_file(file)).data == "one\n");
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
