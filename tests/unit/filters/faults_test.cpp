// A program of its own, since it replaces operator new and some system calls.

#include <aifv/aifv.h>

#include "unit/devices.hpp"
#include "unit/log_fixtures.hpp"

#include <sys/syscall.h>

namespace {

thread_local long allocations_until_failure = -1;
thread_local int close_error = 0;
thread_local int flock_error = 0;

} // namespace

[[gnu::noinline]] void* operator new(std::size_t size) {
    void* const memory = allocations_until_failure-- == 0 ? nullptr : std::malloc(size);
    if (memory == nullptr)
        throw std::bad_alloc();
    return memory;
}
void* operator new[](std::size_t size) {
    return operator new(size);
}
[[gnu::noinline]] void operator delete(void* memory) noexcept {
    std::free(memory);
}
void operator delete(void* memory, std::size_t /*unused*/) noexcept {
    operator delete(memory);
}
void operator delete[](void* memory) noexcept {
    operator delete(memory);
}
void operator delete[](void* memory, std::size_t /*unused*/) noexcept {
    operator delete(memory);
}

extern "C" int close(int descriptor) {
    const auto result = static_cast<int>(::syscall(SYS_close, descriptor));
    return close_error == 0 ? result : (errno = close_error, -1);
}

extern "C" int flock(int descriptor, int operation) noexcept {
    return flock_error == 0 ? static_cast<int>(::syscall(SYS_flock, descriptor, operation))
                            : (errno = flock_error, -1);
}

namespace aifv::test {
namespace {

/// Runs `work` with its n-th allocation failing. Returns whether there were that many.
template <class Work>
bool failing_allocation(long nth, const Work& work) {
    allocations_until_failure = nth;
    work();
    return std::exchange(allocations_until_failure, -1) < 0;
}

void run_cancelled(std::function<void()> work) {
    pthread_t thread{};
    const auto body = [](void* given) -> void* {
        ::pthread_cancel(::pthread_self());
        (*static_cast<std::function<void()>*>(given))();
        return nullptr;
    };
    BOOST_REQUIRE(::pthread_create(&thread, nullptr, body, &work) == 0);
    void* result = nullptr;
    ::pthread_join(thread, &result);
    BOOST_TEST(result == PTHREAD_CANCELED);
}

struct fault_fixture : log_folder {
    const std::vector<std::string> lines = lines_of(sample_log(6));
    std::array<bool, 6> accepted{};

    [[nodiscard]] std::string accepted_lines() const {
        std::string text;
        for (std::size_t at = 0; at < lines.size(); ++at)
            text += accepted.at(at) ? lines[at] : "";
        return text;
    }
};

BOOST_FIXTURE_TEST_SUITE(faults, fault_fixture)

BOOST_AUTO_TEST_CASE(any_allocation_of_a_rotating_log_may_fail) {
    long nth = 0;
    for (bool failed = true; failed; ++nth, clear()) {
        rotating_log log(file, {.max_size = 250, .max_files = 5});
        failed = failing_allocation(nth, [&] {
            for (std::size_t at = 0; at < lines.size(); ++at) {
                try {
                    accepted.at(at) = true;
                    log.write(lines[at]);
                } catch (const std::bad_alloc&) {
                    accepted.at(at) = false;
                } catch (const error&) { // a rotation that was cut short has moved the file
                    continue;
                }
            }
        });
        log.close();
        BOOST_TEST(all_data() == accepted_lines(), "allocation " << nth);
        BOOST_TEST(std::ranges::count(accepted, false) <= 1);
    }
    BOOST_TEST(nth > 20);
}

BOOST_AUTO_TEST_CASE(a_coder_that_is_reset_keeps_its_memory) {
    const std::string data = sample_log(log_style::json, 9000);
    std::string packed(data.size(), 0);
    encoder writer;
    decoder reader;
    const auto round_trip = [&] {
        writer.reset();
        reader.reset();
        std::string_view rest(
            packed.data(), writer.encode(bytes_of(data), room_in(packed), then::finish).produced);
        for (progress made; !made.done; reader.take_output(), rest.remove_prefix(made.consumed))
            made = reader.decode(bytes_of(rest), {}, then::finish);
    };
    BOOST_CHECK_THROW(failing_allocation(100, round_trip), std::bad_alloc);
    round_trip();
    round_trip();
    BOOST_TEST(!failing_allocation(10, round_trip));
    allocations_until_failure = -1;
}

BOOST_AUTO_TEST_CASE(any_allocation_behind_the_c_interface_may_fail) {
    const std::string data = sample_log(20);
    std::string packed(2000, 0);
    std::string restored(data.size(), 0);
    long nth = 0;
    for (bool failed = true; failed; ++nth) {
        int status = AIFV_OK;
        failed = failing_allocation(nth, [&] {
            std::size_t size = 0;
            status = aifv_compress(data.data(), data.size(), packed.data(), 2000, &size, nullptr);
            if (status == AIFV_OK)
                status = aifv_decompress(packed.data(), size, restored.data(), restored.size(),
                                         &size, nullptr);
        });
        BOOST_TEST((status == AIFV_OK ? restored == data : failed && status == AIFV_ERROR_MEMORY),
                   "allocation " << nth);
    }
    BOOST_TEST(nth > 20);
}

BOOST_AUTO_TEST_CASE(any_allocation_of_a_log_file_may_fail) {
    long nth = 0;
    for (bool failed = true; failed; ++nth, clear()) {
        std::optional<log_file> log(std::in_place, file);
        failed = failing_allocation(nth, [&] {
            for (std::size_t at = 0; at < lines.size(); ++at, log->clear()) {
                const std::string_view line = lines[at];
                accepted.at(at) =
                    (*log << line.substr(0, 9) << line.substr(9) << std::flush).good();
            }
        });
        log.reset();
        BOOST_TEST(all_data() == accepted_lines(), "allocation " << nth);
    }
    BOOST_TEST(nth > 20);
}

BOOST_AUTO_TEST_CASE(a_filter_that_ran_out_of_memory_never_claims_success) {
    long nth = 0;
    for (bool failed = true; failed; ++nth) {
        sink_state sink;
        sink.taken.reserve(4096);
        scripted_sink device{&sink};
        compressor filter;
        failed = failing_allocation(nth, [&] {
            for (std::size_t at = 0; at < lines.size(); ++at) {
                try {
                    filter.write(device, lines[at].data(), std::ssize(lines[at]));
                    accepted.at(at) = filter.flush(device);
                } catch (const std::bad_alloc&) {
                    accepted.at(at) = false;
                }
            }
        });
        BOOST_TEST((std::ranges::is_sorted(accepted, std::greater{}) && accepted.back() != failed));
        BOOST_TEST(try_unpack(sink.taken).data == accepted_lines());
    }
    BOOST_TEST(nth > 20);
}

BOOST_AUTO_TEST_CASE(cancellation_leaves_no_hole) {
    rotating_log records(file);
    records.write("one\n");
    run_cancelled([&] { records.write("two\n"); });
    records.write("three\n");
    records.close();

    log_file log(file);
    run_cancelled([&] { log << "four" << std::endl; });
    log.clear();
    log << "five" << std::endl;
    log.close();
    BOOST_TEST(all_data() == "one\ntwo\nthree\nfour\nfive\n");
}

BOOST_AUTO_TEST_CASE(a_filter_whose_sink_was_cancelled_stays_failed) {
    sink_state sink;
    sink.takes = [](std::streamsize size) {
        ::pthread_testcancel();
        return size;
    };
    scripted_sink device{&sink};
    compressor filter;
    filter.write(device, "one\n", 4);
    run_cancelled([&] { filter.flush(device); });
    BOOST_CHECK_THROW(filter.write(device, "two\n", 4), std::exception);
}

BOOST_AUTO_TEST_CASE(an_error_from_close_is_reported) {
    log_file log(file);
    rotating_log records(folder / "other", {.max_size = 1});
    records.write("a record that is long enough to count\n");
    close_error = EDQUOT;
    BOOST_CHECK_THROW(log.close(), error);
    BOOST_CHECK_THROW(records.write("this one rotates\n"), error);
    BOOST_CHECK_THROW(records.close(), error);
    close_error = 0;
    BOOST_TEST(unpack(read_file(folder / "other")) == "this one rotates\n");
}

BOOST_AUTO_TEST_CASE(a_volume_may_lack_locks) {
    for (const int answer : {ENOLCK, ENOSYS, EOPNOTSUPP}) {
        flock_error = answer;
        rotating_log log(file, {.max_size = 1});
        log.write("a record that is long enough to count\n");
        flock_error = 0;
    }
    BOOST_TEST((files().size() == 3 && lines_of(all_data()).size() == 3));
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
