// Unrelated writers of one log.

#include "unit/log_fixtures.hpp"

#include <thread>

#include <fcntl.h>
#include <sys/file.h>

namespace aifv::test {
namespace {

namespace fs = std::filesystem;
using counts = std::vector<std::size_t>;

const rotation_params shared{.file = {.shared = true}};

BOOST_FIXTURE_TEST_SUITE(shared_logs, log_folder)

BOOST_AUTO_TEST_CASE(writers_that_take_turns_make_the_file_that_one_would) {
    const std::vector<std::string> lines = lines_of(sample_log(1500));
    const log_file_params small_segments{.compression = {.segment_size = 50'000}, .shared = true};
    {
        rotating_log alone(folder / "alone", {.file = small_segments});
        std::vector<rotating_log> writers;
        random_source random(1);
        for (const std::string& line : lines) {
            if (writers.size() < 4 && (writers.empty() || random.below(100) == 0))
                writers.emplace_back(file, rotation_params{.file = small_segments});
            alone.write(line);
            writers[random.skewed(writers.size())].write(line);
        }
    }
    BOOST_CHECK(unpack(read_file(file)) == sample_log(1500));
    // A writer that comes in a later segment has to start a stream.
    BOOST_TEST(fs::file_size(file) < fs::file_size(folder / "alone") * 102 / 100);
}

BOOST_AUTO_TEST_CASE(writers_with_other_levels_spoil_nothing) {
    rotating_log fast(file, {.file = {.compression = {.level = 1}, .shared = true}});
    log_file best(file, {.compression = {.level = 9}, .shared = true});
    const std::string log = sample_log(60);
    bool is_fast = true;
    for (const std::string& line : lines_of(log))
        (is_fast = !is_fast) ? fast.write(line) : void(best << line << std::flush);
    fast.close();
    best.close();
    BOOST_CHECK(all_data() == log);
}

BOOST_AUTO_TEST_CASE(processes_append_across_rotation_and_any_may_be_killed) {
    rotation_params settings = shared;
    settings.max_size = 2000;
    const auto work = [&](std::size_t writer, std::size_t records, const gate* started) {
        rotating_log log(file, settings);
        for (std::size_t number = 0; number < records; ++number) {
            log.write(record(writer, number), "\n");
            if (number == 20 && started != nullptr)
                started->let_one_pass();
            std::this_thread::yield();
        }
    };
    const std::array steady{spawn([&] { work(0, 3000, nullptr); }),
                            spawn([&] { work(1, 3000, nullptr); })};
    for (std::size_t writer = 2; writer < 10; ++writer) {
        const gate started;
        const pid_t victim = spawn([&] { work(writer, ~std::size_t{0}, &started); });
        started.pass();
        ::kill(victim, SIGKILL);
        BOOST_TEST(!ends_well(victim));
    }
    BOOST_TEST(std::ranges::all_of(steady, ends_well));
    rotating_log(file, settings).close();
    const counts found = count_records(all_data(), 10);
    BOOST_TEST((found[0] == 3000 && found[1] == 3000 && std::ranges::min(found) > 20));
}

BOOST_AUTO_TEST_CASE(shared_and_other_writers_refuse_each_other) {
    {
        const rotating_log sharing(file, shared);
        read_file(file); // closing a descriptor drops a process's own record locks
        BOOST_TEST(ends_well(spawn([&] {
            try {
                const log_file second(file);
            } catch (const error&) {
                return;
            }
            ::_exit(1);
        })));
    }
    const log_file alone(file);
    BOOST_CHECK_THROW(rotating_log(file, shared), error);
}

// That release takes an exclusive flock, and knows no other lock.
BOOST_AUTO_TEST_CASE(a_writer_of_release_2_and_ours_keep_each_other_out) {
    write_file(file, "");
    const int old_writer = ::open(file.c_str(), O_RDWR);
    for (const rotation_params& settings : {shared, rotation_params{}}) {
        BOOST_TEST(::flock(old_writer, LOCK_EX | LOCK_NB) == 0);
        BOOST_CHECK_THROW(rotating_log(file, settings), error);
        ::flock(old_writer, LOCK_UN);
        const rotating_log ours(file, settings);
        BOOST_TEST(::flock(old_writer, LOCK_EX | LOCK_NB) != 0);
    }
    ::close(old_writer);
}

BOOST_AUTO_TEST_CASE(a_record_that_comes_in_parts_stays_whole) {
    rotating_log slow(file, shared);
    slow.write_part("begun alone");
    BOOST_TEST(try_unpack(read_file(file)).data == "begun alone");
    rotating_log other(file, shared);
    other.write("cuts in\n");
    slow.write(", ended\n");
    slow.write_part("waits");
    other.write("goes first\n");
    slow.write(" for its end\n");
    slow.write_part("never ended");
    slow.close();
    other.write("last\n");
    other.close();
    BOOST_TEST(all_data() == "begun alone\ncuts in\nbegun alone, ended\ngoes first\n"
                             "waits for its end\nnever ended\nlast\n");
}

BOOST_AUTO_TEST_CASE(a_line_longer_than_a_block_is_one_commit) {
    const log_file_params tiny{.compression = {.block_size = 100}, .shared = true};
    log_file one(file, tiny);
    log_file other(file, tiny);
    const std::string part(150, 'x');
    one << "short\n" << part << part;
    other << "between" << std::endl;
    one << part << '\n' << "tail\n";
    one.close();
    other.close();
    BOOST_TEST(all_data() == "short\nbetween\n" + part + part + part + "\ntail\n");
}

BOOST_AUTO_TEST_CASE(numbers_do_not_repeat_whoever_rotates_and_whatever_is_moved) {
    const rotation_params settings{.max_size = 1, .file = {.shared = true}};
    rotating_log idle(file, settings);
    std::string names;
    for (int round = 0; round < 3; ++round) {
        rotating_log(file, settings).write("one\n");
        rotating_log(file, settings).write("two\n");
        if (round == 2)
            idle.write("three\n");
        for (const fs::path& path : files()) {
            if (path != file) {
                names += path.filename().string().substr(13, 1);
                fs::remove(path);
            }
        }
    }
    BOOST_TEST(names == "123456");
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
