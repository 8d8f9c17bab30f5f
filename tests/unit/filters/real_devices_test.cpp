// The filters with the devices and filters that need POSIX or Boost's compiled library.

#include "unit/devices.hpp"

#include <boost/iostreams/compose.hpp>
#include <boost/iostreams/copy.hpp>
#include <boost/iostreams/device/array.hpp>
#include <boost/iostreams/device/back_inserter.hpp>
#include <boost/iostreams/device/file.hpp>
#include <boost/iostreams/device/file_descriptor.hpp>
#include <boost/iostreams/filter/gzip.hpp>

#include <csignal>

#include <sys/socket.h>
#include <unistd.h>

namespace aifv::test {
namespace {

BOOST_AUTO_TEST_SUITE(real_devices)

BOOST_AUTO_TEST_CASE(they_pipe_and_compose_with_boosts_filters) {
    const std::string log = sample_log(500);
    const std::string twice = written_through(compressor() | io::gzip_compressor(), log);
    BOOST_CHECK(read_through(decompressor() | io::gzip_decompressor(), twice) == log);
    BOOST_CHECK(written_through(io::gzip_compressor() | compressor(9) | decompressor() |
                                    io::gzip_decompressor(),
                                log) == log);
    std::string composed;
    io::copy(
        io::array_source(log.data(), log.size()),
        io::compose(compressor(), io::compose(io::gzip_compressor(), io::back_inserter(composed))));
    BOOST_CHECK(composed == twice);
    BOOST_CHECK(written_through(io::compose(compressor(), io::gzip_compressor()), log) == twice);
    BOOST_CHECK(read_through(io::compose(decompressor(), io::gzip_decompressor()), twice) == log);

    std::string packed;
    io::copy(io::array_source(log.data(), log.size()),
             io::compose(compressor(), io::back_inserter(packed)));
    std::string restored;
    source_state source{packed};
    io::copy(io::compose(decompressor(), scripted_source(source)), io::back_inserter(restored));
    BOOST_CHECK(restored == log);
}

BOOST_FIXTURE_TEST_CASE(a_flush_reaches_the_file_through_any_device, scratch_folder) {
    const auto after_flush = [&](auto&& device) {
        io::filtering_ostream out;
        out.push(compressor());
        out.push(device);
        out << "line" << std::endl;
        return try_unpack(read_file(file)).data;
    };
    BOOST_TEST(after_flush(io::file_sink(file)) == "line\n");
    BOOST_TEST(after_flush(io::file_descriptor_sink(file.string())) == "line\n");
    BOOST_TEST(after_flush(std::ofstream(file)) == "line\n");
    BOOST_TEST(after_flush(std::fstream(file, std::ios::out)) == "line\n");
}

// Holding a line back would hang this test: the writer is on the same thread.
BOOST_AUTO_TEST_CASE(a_reader_on_a_pipe_or_socket_gets_a_flushed_line_at_once) {
    for (const bool socket : {false, true}) {
        std::array<int, 2> ends{};
        BOOST_REQUIRE((socket ? ::socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data())
                              : ::pipe(ends.data())) == 0);
        io::filtering_istream in(decompressor() |
                                 io::file_descriptor_source(ends[0], io::close_handle));
        io::filtering_ostream out(compressor() |
                                  io::file_descriptor_sink(ends[1], io::close_handle));
        std::string received;
        for (const std::string& line : lines_of(sample_log(50))) {
            out << line << std::flush;
            BOOST_TEST((std::getline(in, received) && received + '\n' == line));
        }
        out.reset();
        BOOST_TEST((!std::getline(in, received) && !in.bad()));
    }
}

BOOST_AUTO_TEST_CASE(a_full_disk_and_a_closed_pipe_are_named) {
    const auto usual = std::signal(SIGPIPE, SIG_IGN);
    std::array<int, 2> ends{};
    BOOST_REQUIRE(::pipe(ends.data()) == 0);
    ::close(ends[0]);
    const std::vector<std::pair<io::file_descriptor_sink, std::string>> sinks{
        {io::file_descriptor_sink("/dev/full"), "No space"},
        {io::file_descriptor_sink(ends[1], io::close_handle), "Broken pipe"}};
    for (const auto& sink : sinks) {
        io::filtering_ostream out(compressor() | sink.first);
        BOOST_TEST((out << "line" << std::endl).bad());
        const auto names_it = [&](const error& failure) {
            return mentions(failure.what(), sink.second);
        };
        BOOST_CHECK_EXCEPTION(out.reset(), error, names_it);
    }
    std::signal(SIGPIPE, usual);
}

BOOST_AUTO_TEST_CASE(a_full_disk_shows_through_file_sink_and_through_a_counter) {
    io::filtering_ostream direct(compressor() | io::file_sink("/dev/full"));
    BOOST_TEST((direct << "line" << std::endl).bad());
    std::ofstream full("/dev/full");
    io::filtering_ostream pushed(compressor() | io::counter());
    pushed.push(full);
    BOOST_CHECK_THROW((pushed << "line\n", pushed.reset()), error);
    io::filtering_ostream counted(compressor() | io::counter() |
                                  io::file_descriptor_sink("/dev/full"));
    counted << "line\n";
    BOOST_CHECK_EXCEPTION(counted.reset(), error, of_kind(error_kind::sink_failed));
}

// gzip's filter cannot flush, and writes its end after ours has closed. A device without a buffer
// at least lets it hear of a failure.
BOOST_AUTO_TEST_CASE(gzip_after_ours_holds_a_flush_back) {
    sink_state sink;
    io::filtering_ostream out(compressor() | io::gzip_compressor() | scripted_sink{&sink});
    BOOST_TEST((out << "line" << std::endl).good());
    BOOST_TEST(sink.taken.size() <= 10U);
    out.pop();
    BOOST_TEST(read_through(decompressor() | io::gzip_decompressor(), sink.taken) == "line\n");
    out.push(io::file_descriptor_sink("/dev/full"), 0);
    BOOST_CHECK_THROW((out << "line\n", out.reset()), std::ios_base::failure);
    BOOST_TEST(read_through(decompressor() | io::gzip_decompressor(),
                            written_through(compressor() | io::gzip_compressor(), ""))
                   .empty());
}

BOOST_FIXTURE_TEST_CASE(a_copy_tells_one_file_from_another, scratch_folder) {
    compressor filter;
    io::file_descriptor_sink own(file.string());
    io::write(filter, own, "header", 6);
    io::copy(io::array_source("apart", 5),
             io::compose(filter, io::file_descriptor_sink((folder / "other").string())));
    io::copy(io::array_source("body", 4), io::compose(filter, own));
    auto closed_twice = io::compose(compressor(), io::file_sink((folder / "third").string()));
    io::copy(io::array_source("once", 4), closed_twice);
    io::close(closed_twice);
    BOOST_CHECK(read_file(folder / "third") == pack("once"));
    BOOST_TEST(unpack(read_file(file)) + unpack(read_file(folder / "other")) == "headerbodyapart");
}

BOOST_AUTO_TEST_CASE(a_stale_errno_does_not_make_a_failure_pass_for_waiting) {
    struct failing_once : io::source {
        bool has_failed = false;
        std::streamsize read(char* /*data*/, std::streamsize /*size*/) {
            if (std::exchange(has_failed, true))
                return -1;
            errno = EAGAIN;
            throw std::runtime_error("a forged record");
        }
    };
    io::filtering_istream in(compressor() | failing_once());
    for (int round = 0; round < 2; ++round, in.clear())
        BOOST_TEST((read_available(in).empty() && in.bad()));
}

BOOST_AUTO_TEST_CASE(a_descriptor_that_would_block_fails_one_read_and_not_the_stream) {
    const std::string packed = pack_pieces({"one\n", "two\n"});
    std::array<int, 2> ends{};
    BOOST_REQUIRE(::pipe2(ends.data(), O_NONBLOCK) == 0);
    io::filtering_istream in(decompressor({.threads = 2}) |
                             io::file_descriptor_source(ends[0], io::close_handle));
    std::string data;
    for (const char byte : packed) {
        data += read_available(in);
        BOOST_TEST((in.bad() && in.component<decompressor>(0)->failure()));
        BOOST_REQUIRE(::write(ends[1], &byte, 1) == 1);
        in.clear();
    }
    BOOST_TEST(data == "one\ntwo\n");
    ::close(ends[1]);
    BOOST_TEST(
        (read_available(in).empty() && !in.bad() && !in.component<decompressor>(0)->failure()));
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
