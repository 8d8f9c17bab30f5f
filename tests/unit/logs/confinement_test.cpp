// An open log works for as long as an open descriptor would, and costs its host little memory.

#include "unit/log_fixtures.hpp"

#include <sstream>
#include <thread>

#include <fcntl.h>
#include <sched.h>
#include <sys/stat.h>

namespace aifv::test {
namespace {

namespace fs = std::filesystem;
using counts = std::vector<std::size_t>;

boost::test_tools::assertion_result may_confine(boost::unit_test::test_unit_id /*unused*/) {
    boost::test_tools::assertion_result may(ends_well(spawn([] {
        ::_exit(::unshare(CLONE_NEWPID) == 0 && ::chroot("/") == 0 && ::setuid(65534) == 0 ? 0 : 1);
    })));
    may.message() << "it needs root";
    return may;
}

void must(int result) {
    if (result != 0)
        ::_exit(2);
}

void use_up_descriptors() {
    const rlimit few{64, 64};
    must(::setrlimit(RLIMIT_NOFILE, &few));
    while (::open("/dev/null", O_RDONLY) >= 0) {
    }
}

/// A warning is no loss.
void write_records(rotating_log& log, std::size_t writer, std::size_t count) {
    for (std::size_t number = 0; number < count; ++number) {
        try {
            log.write(record(writer, number), "\n");
        } catch (const error& failure) {
            must(mentions(failure.what(), "the record was written") ? 0 : 1);
        }
        std::this_thread::yield();
    }
}

/// Of the line of /proc/self/status that starts with `field`.
std::size_t mebibytes(const std::string& field) {
    std::istringstream status(read_file("/proc/self/status"));
    std::size_t kibibytes = 0;
    for (std::string word; status >> word;)
        if (word == field)
            status >> kibibytes;
    return kibibytes >> 10;
}

BOOST_FIXTURE_TEST_SUITE(confinement, log_folder)

BOOST_AUTO_TEST_CASE(a_daemon_that_closes_all_descriptors_logs_on_and_spoils_no_other_file) {
    rotating_log log(file);
    log.write("before\n");
    for (const std::string_view record : {"", "daemon\n"})
        BOOST_TEST(ends_well(spawn([&] {
            for (int descriptor = 3; descriptor < 64; ++descriptor)
                ::close(descriptor);
            int last = 0;
            while (last < 64)
                last = ::open((folder / "state").c_str(), O_RDWR | O_CREAT, 0600);
            log.write(record);
            log.close();
            for (; last >= 3; --last)
                must(::close(last));
        })));
    log.close();
    BOOST_TEST(
        (unpack(read_file(file)) == "before\ndaemon\n" && read_file(folder / "state").empty()));
}

BOOST_AUTO_TEST_CASE(after_chroot_and_setuid_records_go_on_to_the_open_file,
                     *boost::unit_test::precondition(may_confine)) {
    const scratch_folder jail;
    fs::create_directories(jail.folder / folder.relative_path());
    write_file(jail.folder / file.relative_path(), "a file of the same name");
    for (const uid_t user : {0, 65534}) {
        BOOST_TEST(ends_well(spawn([&] {
            rotating_log log(file);
            must(::chroot(jail.folder.c_str()) | ::chdir("/") | ::setuid(user));
            const pid_t worker = spawn([&] { write_records(log, 1, 500); });
            for (std::size_t number = 0; number < 500; ++number)
                log.write(record(0, number), "\n");
            must(ends_well(worker) ? 0 : 1);
            log.close();
        })));
        BOOST_TEST(count_records(all_data(), 2) == counts(2, 500),
                   boost::test_tools::per_element());
        BOOST_TEST(markers_in(read_file(file)).size() == 4U);
        BOOST_TEST(read_file(jail.folder / file.relative_path()) == "a file of the same name");
        clear();
    }
}

BOOST_AUTO_TEST_CASE(workers_in_pid_namespaces_of_their_own_share_a_log,
                     *boost::unit_test::precondition(may_confine)) {
    rotating_log log(file, {.max_size = 3000});
    const auto contained = [&](std::size_t writer) {
        return spawn([&] {
            must(::unshare(CLONE_NEWPID));
            must(ends_well(spawn([&] { write_records(log, writer, 1000); })) ? 0 : 1);
        });
    };
    BOOST_TEST(std::ranges::all_of(std::array{contained(0), contained(1)}, ends_well));
    log.close();
    BOOST_TEST(count_records(all_data(), 2) == counts(2, 1000), boost::test_tools::per_element());
}

BOOST_AUTO_TEST_CASE(without_a_spare_descriptor_no_record_is_lost_and_every_file_is_whole) {
    for (const bool before_fork : {false, true}) {
        BOOST_TEST(ends_well(spawn([&] {
            rotating_log log(file, {.max_size = 2000});
            if (before_fork)
                use_up_descriptors();
            const pid_t worker = spawn([&] {
                use_up_descriptors();
                write_records(log, 1, 1000);
            });
            write_records(log, 0, 1000);
            must(ends_well(worker) ? 0 : 1);
            log.close();
        })));
        BOOST_TEST(count_records(all_data(), 2) == counts(2, 1000),
                   boost::test_tools::per_element());
        clear();
    }
}

BOOST_AUTO_TEST_CASE(forked_workers_share_a_pipe) {
    BOOST_REQUIRE(::mkfifo(file.c_str(), 0600) == 0);
    const pid_t parent = spawn([&] {
        rotating_log log(file);
        log.write(record(2, 0), "\n");
        const pid_t worker = spawn([&] { write_records(log, 1, 100); });
        write_records(log, 0, 100);
        must(ends_well(worker) ? 0 : 1);
    });
    const std::string packed{std::istreambuf_iterator<char>(std::ifstream(file).rdbuf()), {}};
    BOOST_TEST(ends_well(parent));
    BOOST_TEST(count_records(unpack(packed), 3) == (counts{100, 100, 1}),
               boost::test_tools::per_element());
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_FIXTURE_TEST_SUITE(host_memory, log_folder)

BOOST_AUTO_TEST_CASE(closed_logs_hold_next_to_nothing_and_the_heap_is_not_marked) {
    const std::string burst = sample_log(10'000);
    const std::size_t before = mebibytes("VmRSS:");
    std::vector<rotating_log> logs;
    for (int count = 0; count < 40; ++count) {
        logs.emplace_back(folder / std::to_string(count)).write(burst);
        logs.back().close();
    }
    BOOST_TEST(mebibytes("VmRSS:") < before + 10);
    BOOST_TEST(!mentions(read_file("/proc/self/smaps"), " hg"));
}

BOOST_AUTO_TEST_CASE(coding_works_where_there_is_no_room_for_large_pages) {
    const std::string log = sample_log(12'000);
    BOOST_TEST(ends_well(spawn([&] {
        const rlim_t most = (mebibytes("VmSize:") + 14) << 20;
        const rlimit tight{most, most};
        must(::setrlimit(RLIMIT_AS, &tight));
        must(unpack(pack(log)) == log ? 0 : 1);
    })));
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
