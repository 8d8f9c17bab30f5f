#include "unit/log_fixtures.hpp"

#include <atomic>
#include <thread>

namespace aifv::test {
namespace {

using counts = std::vector<std::size_t>;

BOOST_FIXTURE_TEST_SUITE(forks, log_folder)

BOOST_AUTO_TEST_CASE(a_helper_that_closes_changes_nothing) {
    const std::string many = sample_log(20'000);
    log_file log(file, {.compression = {.threads = 2, .segment_size = 100'000}});
    log << many << std::flush << "waiting\nhalf";
    BOOST_TEST(ends_well(spawn([&] { log.close(); })));
    BOOST_CHECK_THROW(log_file{file}, error);
    log << " a line" << std::endl;
    log.close();
    BOOST_CHECK(all_data() == many + "waiting\nhalf a line\n");
}

BOOST_AUTO_TEST_CASE(a_daemon_goes_on_however_its_parent_ends) {
    for (const bool parent_closes : {true, false}) {
        for (const std::string later : {"", "later\n"}) {
            const gate parent_has_gone;
            const gate daemon_has_gone;
            BOOST_TEST(ends_well(spawn([&] {
                log_file log(file);
                log << "flushed" << std::endl << "waiting\n";
                spawn([&] {
                    parent_has_gone.pass();
                    try {
                        log << later << std::flush;
                        log.close();
                    } catch (const error& failure) {
                        write_file(file, failure.what());
                    }
                    daemon_has_gone.let_one_pass();
                });
                if (!parent_closes)
                    ::_exit(0);
            })));
            parent_has_gone.let_one_pass();
            daemon_has_gone.pass();
            BOOST_TEST(all_data() == "flushed\nwaiting\n" + later);
            clear();
        }
    }
}

BOOST_AUTO_TEST_CASE(workers_share_one_stream_and_its_rotation) {
    for (const std::uint64_t max_size : {0, 3000}) {
        rotating_log log(file, {.max_size = max_size});
        const auto work = [&](std::size_t writer) {
            for (std::size_t number = 0; number < 2000; ++number) {
                log.write(record(writer, number), "\n");
                std::this_thread::yield();
            }
            if (writer == 1)
                log.close();
        };
        const std::array children{spawn([&] { work(1); }), spawn([&] { work(2); }),
                                  spawn([&] { work(3); })};
        work(0);
        BOOST_TEST(std::ranges::all_of(children, ends_well));
        log.close();
        BOOST_TEST(count_records(all_data(), 4) == counts(4, 2000),
                   boost::test_tools::per_element());
        BOOST_TEST((max_size == 0 ? markers_in(read_file(file)).size() == 4 : files().size() > 9));
        clear();
    }
}

BOOST_AUTO_TEST_CASE(a_worker_that_has_fallen_far_behind_starts_a_stream) {
    const std::string many = sample_log(30'000);
    log_file log(file);
    log << "first" << std::endl;
    const gate turn;
    const pid_t child = spawn([&] {
        turn.pass();
        log << "late" << std::endl;
    });
    for (const std::string& line : lines_of(many))
        log << line << std::flush;
    turn.let_one_pass();
    BOOST_TEST(ends_well(child));
    log << "last" << std::endl;
    log.close();
    BOOST_CHECK(all_data() == "first\n" + many + "late\nlast\n");
}

BOOST_AUTO_TEST_CASE(workers_that_are_killed_spoil_nothing) {
    rotating_log log(file);
    for (std::size_t writer = 1; writer < 10; ++writer) {
        const gate started;
        const pid_t child = spawn([&] {
            for (std::size_t number = 0;; ++number) {
                log.write(record(writer, number), "\n");
                if (number == 10)
                    started.let_one_pass();
            }
        });
        started.pass();
        ::kill(child, SIGKILL);
        BOOST_TEST(!ends_well(child));
        log.write(record(0, writer - 1), "\n");
    }
    log.close();
    BOOST_TEST(std::ranges::min(count_records(all_data(), 10)) == 9U);
}

BOOST_AUTO_TEST_CASE(an_idle_child_holds_no_lock_after_its_parent_has_closed_or_died) {
    for (const bool parent_closes : {true, false}) {
        const gate born;
        const gate done;
        BOOST_TEST(ends_well(spawn([&] {
            log_file log(file);
            log << "one" << std::endl;
            spawn([&] {
                born.let_one_pass();
                done.pass();
            });
            born.pass();
            if (!parent_closes)
                ::_exit(0);
        })));
        BOOST_CHECK_NO_THROW(log_file(file) << "two\n");
        done.let_one_pass();
        BOOST_TEST(all_data() == "one\ntwo\n");
        clear();
    }
}

BOOST_AUTO_TEST_CASE(a_lock_that_outlasts_a_relative_by_a_moment_costs_no_record_and_no_end) {
    for (const std::string later : {"two\n", ""}) {
        rotating_log log(file);
        BOOST_TEST(ends_well(spawn([&] {
            std::filesystem::remove(file); // whoever starts the file anew gets its lock
            log.reopen();
            log.write("one\n");
            if (::_Fork() ==
                0) // runs no handlers, like a child that has not had its first turn yet
                std::this_thread::sleep_for(std::chrono::milliseconds(100));
        })));
        BOOST_CHECK_NO_THROW(log.write(later));
        log.close();
        BOOST_TEST(all_data() == "one\n" + later);
        clear();
    }
}

BOOST_AUTO_TEST_CASE(a_writer_that_came_after_a_dead_relative_keeps_the_file) {
    rotating_log log(file);
    log.close();
    BOOST_TEST(ends_well(spawn([&] { log.write("one\n"); })));
    rotating_log later(file);
    for (int attempt = 0; attempt < 2; ++attempt)
        BOOST_CHECK_THROW(log.write("refused\n"), error);
    later.write("two\n");
    later.close();
    log.write("three\n");
    log.close();
    BOOST_TEST(all_data() == "one\ntwo\nthree\n");
}

BOOST_AUTO_TEST_CASE(a_child_is_refused_while_a_later_writer_has_the_file) {
    log_file log(file);
    const gate turn;
    const pid_t child = spawn([&] {
        turn.pass();
        ::_exit((log << "refused" << std::endl).bad() ? 0 : 1);
    });
    log.close();
    log_file later(file);
    later << "one" << std::endl;
    turn.let_one_pass();
    BOOST_TEST(ends_well(child));
    later.close();
    BOOST_TEST(all_data() == "one\n");
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
