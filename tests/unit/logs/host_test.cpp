// What a program that embeds us may do with its signals and its forks.

#include <aifv/log_reader.hpp>

#include "unit/log_fixtures.hpp"

namespace aifv::test {
namespace {

/// Several segments, each large enough for a thread.
struct threaded_work : scratch_folder {
    static const std::string& text() {
        static const std::string once = sample_log(20'000);
        return once;
    }
    params settings{.level = 1, .block_size = 300'000, .threads = 2, .segment_size = 300'000};
    std::string packed = pack(text(), settings);
};

BOOST_FIXTURE_TEST_SUITE(hosts, threaded_work)

BOOST_AUTO_TEST_CASE(no_thread_takes_a_signal_that_the_host_waits_for) {
    BOOST_TEST(ends_well(spawn([&] {
        encoder writer(settings);
        decoder reader(settings);
        std::string out;
        feed(writer, text(), then::more, out);
        reader.decode(bytes_of(packed), {}, then::finish);
        sigset_t wanted;
        sigemptyset(&wanted);
        sigaddset(&wanted, SIGUSR1);
        ::pthread_sigmask(SIG_BLOCK, &wanted, nullptr);
        ::kill(::getpid(), SIGUSR1); // which kills the process if any thread takes it
        ::usleep(50'000);
        int got = 0;
        if (::sigwait(&wanted, &got) != 0)
            ::_exit(1);
    })));
}

BOOST_AUTO_TEST_CASE(a_child_goes_on_with_a_decoder_wherever_it_has_paused) {
    for (const std::vector<std::string>& texts :
         {std::vector<std::string>{}, {"sshd"}, {"absent words"}}) {
        settings.match = texts;
        const std::string expected = unpack(packed, settings);
        for (const std::size_t fed : {packed.size() / 2, packed.size() - 1, packed.size()}) {
            std::optional<decoder> reader(settings);
            std::string start(1000, 0);
            const progress made =
                reader->decode(bytes_of(packed).first(fed), room_in(start), then::more);
            start.resize(made.produced);
            const auto reads_rest = [&](std::string data, std::size_t from) {
                feed(*reader, packed.substr(from), then::finish, data);
                return data == expected;
            };
            BOOST_TEST(
                ends_well(spawn([&] { ::_exit(reads_rest(start, made.consumed) ? 0 : 1); })));
            BOOST_TEST(
                ends_well(spawn([&] { ::_exit((reader->reset(), reads_rest("", 0)) ? 0 : 1); })));
            BOOST_TEST(ends_well(spawn([&] { reader.reset(); })));
            BOOST_TEST(reads_rest(start, made.consumed));
            BOOST_TEST(
                ends_well(spawn([&] { ::_exit((reader->reset(), reads_rest("", 0)) ? 0 : 1); })));
        }
    }
}

BOOST_AUTO_TEST_CASE(a_child_can_drop_an_encoder_whose_threads_were_at_work) {
    std::optional<encoder> writer(settings);
    std::string out;
    feed(*writer, text(), then::more, out);
    const auto finishes = [&](std::string start, std::string_view rest) {
        feed(*writer, rest, then::finish, start);
        return unpack(start) == text();
    };
    BOOST_TEST(ends_well(spawn([&] { writer.reset(); })));
    BOOST_TEST(ends_well(spawn([&] { *writer = encoder(); })));
    BOOST_TEST(ends_well(spawn([&] { ::_exit((writer->reset(), finishes("", text())) ? 0 : 1); })));
    BOOST_TEST(ends_well(spawn([&] {
        try {
            finishes(out, "");
        } catch (const std::runtime_error& refusal) {
            ::_exit(mentions(refusal.what(), "flush it before the fork") ? 0 : 1);
        }
        ::_exit(1);
    })));
    feed(*writer, {}, then::flush, out);
    BOOST_TEST(ends_well(spawn([&] { ::_exit(finishes(out, "") ? 0 : 1); })));
}

BOOST_AUTO_TEST_CASE(a_child_goes_on_with_a_log_reader) {
    write_file(file, packed);
    log_reader reader({.decoding = settings});
    reader.open(file);
    std::string data(reader.read());
    BOOST_TEST(ends_well(spawn([&] {
        for (std::string_view more; !(more = reader.read()).empty();)
            data += more;
        ::_exit(data == text() ? 0 : 1);
    })));
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
