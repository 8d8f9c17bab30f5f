#include "unit/log_fixtures.hpp"

#include <atomic>
#include <thread>

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/xattr.h>

namespace aifv::test {
namespace {

namespace fs = std::filesystem;

auto saying(const char* part) {
    return [part](const error& failure) { return mentions(failure.what(), part); };
}

BOOST_FIXTURE_TEST_SUITE(housekeeping, log_folder)

BOOST_AUTO_TEST_CASE(a_record_outlives_its_file_being_moved_deleted_or_emptied) {
    rotating_log log(file);
    fs::permissions(file, fs::perms::owner_read | fs::perms::owner_write | fs::perms::group_read);
    const fs::perms mode = fs::status(file).permissions();
    log.write("one\n");
    fs::rename(file, folder / "app.log.0");
    BOOST_CHECK_EXCEPTION(log.write("two\n"), error, saying("deleted or moved"));
    log.write("three\n");
    BOOST_TEST(unpack(read_file(folder / "app.log.0")) == "one\n");
    BOOST_TEST(try_unpack(read_file(file)).data == "two\nthree\n");

    fs::remove_all(folder);
    BOOST_CHECK_EXCEPTION(log.write("four\n"), error, saying("deleted or moved"));
    BOOST_TEST(try_unpack(read_file(file)).data == "four\n");
    BOOST_CHECK(fs::status(file).permissions() == mode);

    fs::resize_file(file, 0);
    BOOST_CHECK_EXCEPTION(log.write("five\n"), error, saying("changed its size"));
    log.close();
    BOOST_TEST(all_data() == "five\n");
}

BOOST_AUTO_TEST_CASE(a_log_that_has_lost_its_start_is_set_aside_and_begun_anew) {
    for (const bool shared : {false, true}) {
        clear();
        rotating_log log(file, {.file = {.shared = shared}});
        log.write("lost\n");
        write_file(file, "\n");
        BOOST_CHECK_THROW(log.write("one\n"), error);
        log.write("two\n");
        log.close();
        BOOST_TEST((unpack(read_file(file)) == "one\ntwo\n" && files().size() == 2));
        BOOST_TEST(read_file(*files().rbegin()) == "\n");
    }
}

BOOST_AUTO_TEST_CASE(a_log_opens_on_a_full_disk) {
    std::optional<full_disk> full(0);
    rotating_log log(file);
    full.reset();
    log.write("one\n");
    log.close();
    BOOST_TEST(all_data() == "one\n");
}

BOOST_AUTO_TEST_CASE(the_name_of_a_descriptor_is_never_rotated) {
    const int descriptor = ::open(file.c_str(), O_WRONLY | O_CREAT, 0600);
    rotating_log log("/dev/fd/" + std::to_string(descriptor), {.max_size = 100});
    for (std::size_t number = 0; number < 100; ++number)
        log.write(record(0, number), "\n");
    log.close();
    ::close(descriptor);
    BOOST_TEST((files().size() == 1 && count_records(all_data(), 1).at(0) == 100));
}

BOOST_AUTO_TEST_CASE(a_log_file_stays_with_a_moved_file_and_replaces_a_deleted_one) {
    log_file log(file);
    fs::rename(file, folder / "moved");
    log << "one" << std::endl;
    BOOST_TEST((try_unpack(read_file(folder / "moved")).data == "one\n" && !log.failure()));
    fs::remove(folder / "moved");
    BOOST_TEST(((log << "two" << std::endl).good() && log.failure()));
    log.close();
    BOOST_TEST(all_data() == "two\n");
}

BOOST_AUTO_TEST_CASE(rotation_that_fails_costs_no_record_and_is_tried_again) {
    rotating_log log(file, {.max_size = 300});
    rlimit usual{};
    ::getrlimit(RLIMIT_NOFILE, &usual);
    const rlimit none{0, usual.rlim_max};
    ::setrlimit(RLIMIT_NOFILE, &none);
    std::size_t written = 0;
    int reports = 0;
    for (; written < 200; ++written) {
        try {
            log.write(record(0, written), "\n");
        } catch (const error& failure) {
            reports += saying("the record was written")(failure) ? 1 : 0;
        }
    }
    ::setrlimit(RLIMIT_NOFILE, &usual);
    BOOST_TEST((reports > 0 && files().size() == 1));
    for (; written < 250; ++written)
        log.write(record(0, written), "\n");
    log.close();
    BOOST_TEST((files().size() > 1 && count_records(all_data(), 1)[0] == 250));
}

BOOST_AUTO_TEST_CASE(max_files_applies_from_the_start_and_only_to_what_rotation_has_made) {
    for (const char* const number : {"000001", "000002", "000003", "010126", "260101", "20260101"})
        write_file(folder / (std::string("app.log.") + number + ".aifv"), pack(number));
    rotating_log(file, {.max_size = 1000}).write("moved by hand");
    fs::rename(file, folder / "app.log.260102.aifv");
    rotating_log log(file, {.max_size = 1, .max_files = 1});
    BOOST_TEST(files().size() == 6U);
    log.write("one");
    log.write("two");
    log.close();
    BOOST_TEST(all_data() == "one01012620260101260101moved by handtwo");
    BOOST_TEST(fs::exists(folder / "app.log.000004.aifv"));
}

BOOST_AUTO_TEST_CASE(rotation_counts_on_where_its_numbers_look_like_dates) {
    write_file(folder / "app.log.009998.aifv", pack("old"));
    write_file(folder / "app.log.010001.aifv", pack("foreign "));
    for (const char* const text : {"1", "2", "3", "4", "5"})
        rotating_log(file, {.max_size = 1, .max_files = 2}).write(text);
    BOOST_TEST((all_data() == "foreign 345" && fs::exists(folder / "app.log.010003.aifv")));
}

BOOST_AUTO_TEST_CASE(a_link_keeps_its_data_where_it_leads) {
    const scratch_folder volume;
    fs::create_symlink(fs::relative(volume.folder, folder) / "real.aifv", file);
    rotating_log log(file, {.max_size = 1});
    for (const char* const text : {"1", "2", "3"})
        log.write(text);
    log.close();
    BOOST_TEST((files().size() == 1 && fs::is_symlink(file) && all_data() == "3"));
    BOOST_TEST(unpack(read_file(volume.folder / "real.000002.aifv")) == "2");
}

BOOST_AUTO_TEST_CASE(moving_and_then_reopening_is_no_failure) {
    rotating_log log(file, {.flush_each_record = false});
    log.write("one\n");
    log.flush();
    log.write("two\n");
    fs::rename(file, folder / "app.log.0");
    log.reopen();
    BOOST_TEST(unpack(read_file(folder / "app.log.0")) == "one\n");
    log.close();
    BOOST_TEST(all_data() == "one\ntwo\n");
}

BOOST_AUTO_TEST_CASE(rotation_keeps_the_lock_the_mode_and_the_owner) {
    write_file(file, "");
    BOOST_REQUIRE(::chmod(file.c_str(), 0660) == 0);
    const uid_t owner = ::chown(file.c_str(), 65534, 65534) == 0 ? 65534 : ::geteuid();
    rotating_log log(file, {.max_size = 100});
    std::atomic<bool> done = false;
    int intrusions = 0;
    std::thread intruder([&] {
        while (!done) {
            try {
                const log_file second(file);
                ++intrusions;
            } catch (const error&) {
                continue;
            }
        }
    });
    for (std::size_t number = 0; number < 1000; ++number)
        log.write(record(0, number), "\n");
    done = true;
    intruder.join();
    log.close();
    BOOST_TEST((intrusions == 0 && count_records(all_data(), 1)[0] == 1000));
    for (const fs::path& path : files()) {
        struct stat found {};
        ::stat(path.c_str(), &found);
        BOOST_TEST(((found.st_mode & 0777) == 0660 && found.st_uid == owner));
    }
}

BOOST_AUTO_TEST_CASE(rotation_keeps_an_access_list_and_takes_none_from_the_folder) {
    // The owner may read and write, and user 1234 may read. The group may not, though its bits say
    // so.
    const std::string list("\2\0\0\0"
                           "\1\0\6\0\xFF\xFF\xFF\xFF\2\0\4\0\xD2\4\0\0\4\0\0\0\xFF\xFF\xFF\xFF"
                           "\x10\0\4\0\xFF\xFF\xFF\xFF\x20\0\0\0\xFF\xFF\xFF\xFF",
                           44);
    const auto list_of_live_file = [&] {
        std::string found(99, 0);
        const ssize_t size =
            ::getxattr(file.c_str(), "system.posix_acl_access", found.data(), found.size());
        return found.substr(0, static_cast<std::size_t>(std::max<ssize_t>(size, 0)));
    };
    for (const auto& [holder, name] :
         {std::pair{file, "system.posix_acl_access"}, {folder, "system.posix_acl_default"}}) {
        clear();
        rotating_log log(file, {.max_size = 1});
        log.write("one\n");
        ::setxattr(holder.c_str(), name, list.data(), list.size(),
                   0); // the volume may have no lists
        const std::string before = list_of_live_file();
        const fs::perms mode = fs::status(file).permissions();
        log.write("two\n");
        BOOST_CHECK(files().size() == 2 && list_of_live_file() == before &&
                    fs::status(file).permissions() == mode);
    }
}

BOOST_AUTO_TEST_CASE(logging_resumes_when_space_returns_wherever_the_disk_filled) {
    for (std::uint64_t room = 0; room < 120; ++room) {
        rotating_log log(file);
        std::string accepted = "before\n";
        log.write(accepted);
        {
            const full_disk full(fs::file_size(file) + room);
            for (std::size_t number = 0; number < 20; ++number) {
                try {
                    log.write(record(0, number), "\n");
                    accepted += record(0, number) + '\n';
                } catch (const error&) {
                    continue;
                }
            }
        }
        log.write("after\n");
        log.close();
        BOOST_TEST((accepted.size() < 200 && all_data() == accepted + "after\n"));
        clear();
    }
}

BOOST_AUTO_TEST_CASE(records_that_wait_outlast_a_full_disk) {
    rotating_log log(file, {.flush_each_record = false});
    log.write("one\n");
    {
        const full_disk full(fs::file_size(file));
        BOOST_CHECK_EXCEPTION(log.flush(), error, saying("too large"));
        log.write("two\n");
    }
    log.close();
    BOOST_TEST(all_data() == "one\ntwo\n");
}

BOOST_AUTO_TEST_CASE(a_log_file_resumes_after_clear) {
    log_file log(file);
    log << "one" << std::endl;
    {
        const full_disk full(log.size() + 3);
        log << "refused" << std::endl;
    }
    BOOST_TEST(log.bad());
    log.clear();
    BOOST_TEST((log << "two" << std::endl).good());
    BOOST_CHECK_THROW(log.close(), error);
    BOOST_TEST(all_data() == "one\ntwo\n");
}

BOOST_AUTO_TEST_CASE(a_flush_can_be_forced_under_ignore_flush) {
    const log_file_params ignoring{.compression = {.ignore_flush = true}};
    log_file log(file, ignoring);
    log << "one" << std::endl;
    BOOST_TEST(try_unpack(read_file(file)).data.empty());
    BOOST_TEST((log.force_flush().good() && try_unpack(read_file(file)).data == "one\n"));

    rotating_log records(folder / "other", {.file = ignoring});
    records.write("two\n");
    records.flush();
    BOOST_TEST(try_unpack(read_file(folder / "other")).data.empty());
    records.force_flush();
    BOOST_TEST(try_unpack(read_file(folder / "other")).data == "two\n");
}

BOOST_AUTO_TEST_CASE(a_closed_rotating_log_lets_go_and_opens_again) {
    rotating_log log(file);
    log.write("one\n");
    log.close();
    log_file(file) << "two\n";
    log.write("three\n");
    log.close();
    fs::rename(file, folder / "app.log.0");
    log.write("four\n");
    log.close();
    BOOST_TEST((all_data() == "one\ntwo\nthree\nfour\n" && files().size() == 2));
}

BOOST_AUTO_TEST_CASE(calls_that_succeed_leave_errno_alone) {
    errno = EDOM;
    {
        log_file log(file, {.compression = {.threads = 0}, .fsync = true});
        rotating_log records(folder / "new" / "other", {.max_size = 1, .max_files = 1});
        for (int round = 0; round < 3; ++round) {
            log << "line" << std::endl;
            records.write("a record that is long enough to count\n");
        }
        log.close();
    }
    const int after = errno;
    BOOST_TEST(after == EDOM);
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
