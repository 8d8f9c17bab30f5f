#include <aifv/boost_log_sink.hpp>
#include <aifv/spdlog_sink.hpp>

#include "unit/killed_writer.hpp"
#include "unit/log_fixtures.hpp"

#include <boost/log/core.hpp>
#include <boost/log/sinks/async_frontend.hpp>
#include <boost/log/sources/logger.hpp>
#include <boost/log/sources/record_ostream.hpp>
#include <spdlog/async.h>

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

logger open_async_spdlog(const fs::path& path) {
    const auto pool = std::make_shared<spdlog::details::thread_pool>(64, 1);
    const auto log = std::make_shared<spdlog::async_logger>(
        "test", std::make_shared<spdlog_sink>(path, small_files), pool);
    log->set_pattern("%v");
    return [log, pool](const std::string& text) { log->info(text); };
}

using async_boost_log_sink = boost::log::sinks::asynchronous_sink<boost_log_backend>;

template <class Sink>
boost::shared_ptr<Sink> make_boost_sink(const fs::path& path) {
    return boost::make_shared<Sink>(boost::make_shared<boost_log_backend>(path, small_files));
}

logger log_through(const boost::shared_ptr<boost::log::sinks::sink>& sink) {
    const auto core = boost::log::core::get();
    core->add_sink(sink);
    const std::shared_ptr<boost::log::sources::logger_mt> log(new boost::log::sources::logger_mt,
                                                              [core](auto* ended) {
                                                                  core->flush();
                                                                  core->remove_all_sinks();
                                                                  delete ended;
                                                              });
    return [log](const std::string& text) { BOOST_LOG(*log) << text; };
}

logger open_boost_log(const fs::path& path) {
    return log_through(make_boost_sink<boost_log_sink>(path));
}

logger open_async_boost_log(const fs::path& path) {
    return log_through(make_boost_sink<async_boost_log_sink>(path));
}

void log_from_threads(const logger& log, acknowledgements& safe, std::size_t records) {
    std::vector<std::jthread> threads;
    for (std::size_t thread = 0; thread < safe.size(); ++thread)
        threads.emplace_back([&, thread] {
            for (; safe[thread] < records; ++safe[thread])
                log(record(thread, safe[thread]));
        });
}

struct sink_fixture : log_folder {
    [[nodiscard]] std::vector<std::size_t> count_records() const {
        for (const fs::path& path : files())
            BOOST_CHECK(path == file || fs::file_size(path) - small_files.max_size < 1000);
        return test::count_records(all_data(), acknowledgements{}.size());
    }
};

BOOST_FIXTURE_TEST_SUITE(sinks, sink_fixture)

BOOST_AUTO_TEST_CASE(several_threads_log_into_complete_rotated_files) {
    for (const auto open : {open_spdlog, open_async_spdlog, open_boost_log, open_async_boost_log}) {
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

BOOST_AUTO_TEST_CASE(they_make_missing_folders_and_take_devices) {
    for (const auto open : {open_spdlog, open_boost_log}) {
        open(folder / "new" / "deep" / "log")("one");
        BOOST_TEST(unpack(read_file(folder / "new" / "deep" / "log")) == "one\n");
        BOOST_CHECK_NO_THROW(open("/dev/null")("two"));
        BOOST_CHECK_THROW(open(folder / "new"), error);
        clear();
    }
}

BOOST_AUTO_TEST_CASE(a_full_disk_goes_to_the_nearest_handler_and_never_to_the_caller) {
    std::string told;
    spdlog::logger spd("test", std::make_shared<spdlog_sink>("/dev/full"));
    spd.set_error_handler([&](const std::string& what) { told = what; });
    spd.info("lost");
    BOOST_TEST(mentions(told, "No space"));

    told.clear();
    BOOST_CHECK_NO_THROW(open_async_boost_log("/dev/full")("lost"));
    const auto sink = make_boost_sink<boost_log_sink>("/dev/full");
    const logger log = log_through(sink);
    BOOST_CHECK_NO_THROW(log("lost"));
    boost::log::core::get()->set_exception_handler([&] { told += "core "; });
    log("lost");
    sink->set_exception_handler([&] { told += "sink"; });
    log("lost");
    boost::log::core::get()->set_exception_handler({});
    BOOST_TEST(told == "core sink");
}

BOOST_AUTO_TEST_CASE(a_failure_that_no_handler_hears_of_goes_to_standard_error) {
    const auto said_by = [&](const std::function<void()>& work) {
        BOOST_TEST(ends_well(spawn([&] {
            if (std::freopen(file.c_str(), "w", stderr) != nullptr)
                work();
            std::fflush(stderr);
        })));
        return read_file(file);
    };
    BOOST_TEST(mentions(said_by([] {
                            const auto sink = make_boost_sink<boost_log_sink>("/dev/full");
                            sink->set_filter([count = std::make_shared<int>()](const auto&) {
                                return ++*count == 1;
                            });
                            log_through(sink)("a filter that samples");
                        }),
                        "No space"));
    const rotation_params waiting{.flush_each_record = false};
    BOOST_TEST(mentions(said_by([&] {
                            spdlog::logger("test",
                                           std::make_shared<spdlog_sink>("/dev/full", waiting))
                                .info("last");
                        }),
                        "No space"));
    BOOST_TEST(mentions(
        said_by([&] { boost_log_backend("/dev/full", waiting).consume({}, "last"); }), "No space"));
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

BOOST_FIXTURE_TEST_SUITE(busy_forks, sink_fixture)

BOOST_AUTO_TEST_CASE(a_child_logs_though_another_thread_was_logging_when_it_was_forked) {
    for (const auto open : {open_spdlog, open_boost_log}) {
        logger log = open(file);
        std::atomic<std::size_t> logged = 0;
        {
            const std::jthread busy([&](const std::stop_token& stop) {
                for (; !stop.stop_requested(); ++logged)
                    log(record(0, logged));
            });
            while (logged ==
                   0) // a thread's first record locks Boost.Log's core, as the manual warns
                std::this_thread::yield();
            for (std::size_t number = 0; number < 30; ++number)
                BOOST_TEST(ends_well(spawn([&] { log(record(1, number)); })));
        }
        log = nullptr;
        BOOST_TEST(count_records() == (std::vector<std::size_t>{logged, 30, 0, 0}),
                   boost::test_tools::per_element());
        clear();
    }
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
