// Workers that share a log and die at the worst moments, while their relatives go on.

#include "unit/log_fixtures.hpp"

#include <thread>

#include <sys/ptrace.h>

namespace aifv::test {
namespace {

namespace fs = std::filesystem;

/// A child that runs only as far as the next start or end of a system call. It is killed in the
/// end.
class stepped_child {
public:
    explicit stepped_child(const std::function<void()>& work)
        : child_(spawn([&] {
              ::ptrace(PTRACE_TRACEME, 0, nullptr, nullptr);
              std::raise(SIGSTOP);
              work();
          })) {
        BOOST_REQUIRE(stops());
    }
    stepped_child(const stepped_child&) = delete;
    stepped_child& operator=(const stepped_child&) = delete;
    ~stepped_child() {
        if (!has_ended_ && ::kill(child_, SIGKILL) == 0)
            stops();
    }

    /// Returns false if the child has ended.
    bool step() {
        resume();
        return stops();
    }

    void step_until_it_sleeps() {
        do {
            resume();
            pause();
        } while (::waitpid(child_, nullptr, WNOHANG) == child_);
    }

    static void pause() { std::this_thread::sleep_for(std::chrono::milliseconds(20)); }

private:
    void resume() const { BOOST_REQUIRE(::ptrace(PTRACE_SYSCALL, child_, nullptr, nullptr) == 0); }

    bool stops() {
        int status = 0;
        has_ended_ = ::waitpid(child_, &status, WUNTRACED) != child_ || !WIFSTOPPED(status);
        return !has_ended_;
    }

    pid_t child_;
    bool has_ended_ = false;
};

BOOST_FIXTURE_TEST_SUITE(killed_workers, log_folder)

BOOST_AUTO_TEST_CASE(a_kill_at_any_step_of_a_rotation_costs_the_others_nothing) {
    std::set<std::string> outcomes;
    for (int steps = 0, taken = 0; taken == steps; clear()) {
        rotating_log log(file, {.max_size = 1});
        log.write("first\n");
        const gate turn;
        const pid_t one_file_behind = spawn([&] {
            turn.pass();
            log.write("late\n");
            log.close();
        });
        log.write("second\n");
        {
            stepped_child victim([&] { log.write("victim\n"); });
            for (++steps, taken = 0; taken < steps && victim.step();)
                ++taken;
        }
        turn.let_one_pass();
        BOOST_TEST(ends_well(one_file_behind), "after " << steps << " steps");
        BOOST_CHECK_NO_THROW(log.write("last\n"));
        log.close();
        outcomes.insert(all_data());
    }
    BOOST_TEST(outcomes == (std::set<std::string>{"first\nsecond\nlate\nlast\n",
                                                  "first\nsecond\nvictim\nlate\nlast\n"}),
               boost::test_tools::per_element());
}

BOOST_AUTO_TEST_CASE(a_moved_file_is_ended_though_the_worker_that_noticed_never_had_it) {
    for (const std::string last : {"last\n", ""}) {
        rotating_log log(file, {.max_size = 1});
        log.write("first\n");
        const gate turn;
        const pid_t one_file_behind = spawn([&] {
            turn.pass();
            log.write("late\n");
        });
        log.write("second\n");
        fs::rename(file, folder / "app.log.000001.moved");
        turn.let_one_pass();
        BOOST_TEST(!ends_well(one_file_behind)); // it reports the move
        log.write(last);
        log.close();
        BOOST_TEST(all_data() == "first\nsecond\nlate\n" + last);
        clear();
    }
}

BOOST_AUTO_TEST_CASE(a_waiter_that_never_takes_its_turn_holds_no_one_up) {
    rotating_log log(file);
    const std::uintmax_t empty = fs::file_size(file);
    const gate turn;
    const pid_t second_waiter = spawn([&] {
        turn.pass();
        log.write("second waiter\n");
    });
    stepped_child first_waiter([&] { log.write("first waiter\n"); });
    stepped_child holder([&] { log.write("holder\n"); });
    while (fs::file_size(file) == empty)
        BOOST_REQUIRE(holder.step());
    first_waiter.step_until_it_sleeps();
    turn.let_one_pass();
    stepped_child::pause();
    while (holder.step()) { // which wakes the first waiter, who stops there
    }
    BOOST_TEST(ends_well(second_waiter));
    log.close();
    BOOST_TEST(all_data() == "holder\nsecond waiter\n");
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
