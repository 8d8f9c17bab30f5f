#include "unit/devices.hpp"

#include <boost/iostreams/device/file.hpp>

namespace aifv::test {
namespace {

/// Takes `allowance` bytes, then misbehaves once or for good.
sink_state failing_sink(std::streamsize allowance, bool throws, bool recovers) {
    sink_state sink;
    sink.takes = [=, failed = false](std::streamsize size) mutable -> std::streamsize {
        if (failed && recovers)
            return size;
        failed = size > allowance;
        if (failed && throws)
            throw std::runtime_error("the disk is on fire");
        return allowance -= (size = std::min(size, allowance)), size;
    };
    return sink;
}

BOOST_AUTO_TEST_SUITE(filter_failures)

BOOST_AUTO_TEST_CASE(a_failing_sink_fails_the_flush_and_the_close_without_duplicates) {
    for (const std::string& data : {std::string("small\n"), random_bytes(200'000)}) {
        const params settings{.model = model::bytes, .block_size = 10'000};
        const std::string expected = pack(data, settings);
        for (const std::streamsize allowance : {std::streamsize{0}, std::ssize(expected) / 3}) {
            for (const int manner : {0, 1, 2}) {
                for (const std::streamsize buffer : {-1, 0}) {
                    sink_state sink = failing_sink(allowance, manner != 0, manner == 2);
                    io::filtering_ostream out;
                    out.push(compressor(settings));
                    out.push(scripted_sink{&sink}, buffer);
                    BOOST_TEST((out << data << std::flush).bad());
                    BOOST_CHECK(out.component<compressor>(0)->failure() != nullptr);
                    out.clear();
                    BOOST_TEST((out << "more" << std::flush).bad());
                    BOOST_CHECK_EXCEPTION(out.reset(), error, of_kind(error_kind::sink_failed));
                    BOOST_CHECK(expected.starts_with(sink.taken));
                }
            }
        }
    }
}

BOOST_AUTO_TEST_CASE(a_failure_in_the_last_bytes_comes_out_of_close_and_a_destructor_swallows_it) {
    const auto all_but_one = std::ssize(pack("data")) - 1;
    for (const bool throws : {false, true}) {
        sink_state sink = failing_sink(all_but_one, throws, false);
        BOOST_CHECK_EXCEPTION(
            (io::filtering_ostream(compressor() | scripted_sink{&sink}) << "data").reset(), error,
            of_kind(error_kind::sink_failed));
        BOOST_CHECK_NO_THROW(io::filtering_ostream(compressor() | scripted_sink{&sink}) << "data");
    }
}

BOOST_AUTO_TEST_CASE(a_sink_that_writes_short_gets_each_byte_once) {
    const std::string data = random_bytes(50'000);
    for (const std::streamsize buffer : {-1, 0, 100}) {
        sink_state sink;
        sink.takes = [random = random_source(1)](std::streamsize size) mutable {
            return std::min<std::streamsize>(size, static_cast<std::streamsize>(random.below(60)));
        };
        io::filtering_ostream out;
        out.push(compressor());
        out.push(scripted_sink{&sink}, buffer);
        out << data.substr(0, 100) << std::flush << data.substr(100);
        out.reset();
        BOOST_CHECK(unpack(sink.taken) == data);
    }
}

BOOST_AUTO_TEST_CASE(a_sink_that_cannot_flush_sets_badbit) {
    sink_state sink;
    sink.flush_fails = true;
    io::filtering_ostream out(compressor() | scripted_sink{&sink});
    BOOST_TEST((out << "line" << std::endl).bad());
}

BOOST_AUTO_TEST_CASE(a_reader_gets_the_good_lines_and_then_the_cause) {
    const std::string log = sample_log(100);
    const std::string packed = pack_pieces(lines_of(log));
    const std::size_t middle = blocks_of(packed)[50].offset + 2;
    std::string flipped = packed;
    flipped[middle] ^= 1;
    for (const auto& [file, kind] : {std::pair{packed.substr(0, middle), error_kind::truncated},
                                     {flipped, error_kind::corrupt}}) {
        source_state source{file};
        io::filtering_istream in(decompressor() | scripted_source(source));
        int lines = 0;
        for (std::string line; std::getline(in, line);)
            ++lines;
        BOOST_TEST((lines == 50 && in.bad()));
        BOOST_CHECK_EXCEPTION(std::rethrow_exception(in.component<decompressor>(0)->failure()),
                              error, of_kind(kind));

        sink_state sink;
        io::filtering_ostream out(decompressor() | scripted_sink{&sink});
        out << file;
        BOOST_CHECK_EXCEPTION(out.reset(), error, of_kind(kind));
        BOOST_TEST(lines_of(sink.taken).size() == 50U);
    }
}

BOOST_AUTO_TEST_CASE(what_was_appended_after_a_crash_is_recovered) {
    const std::string crashed = pack_pieces({"one\n", "two\n"});
    const std::string file = crashed.substr(0, markers_in(crashed).back() - 2) + pack("three\n");
    BOOST_CHECK_THROW(read_through(decompressor(), file), error);
    int gaps = 0;
    BOOST_TEST(read_through(decompressor({.recover = true, .on_gap = [&](const gap&) { ++gaps; }}),
                            file) == "one\nthree\n");
    BOOST_TEST(gaps == 1);
}

BOOST_AUTO_TEST_CASE(nothing_at_all_is_no_stream) {
    BOOST_CHECK_EXCEPTION(read_through(decompressor(), ""), error, of_kind(error_kind::not_aifv));
    BOOST_CHECK_EXCEPTION(written_through(decompressor(), ""), error,
                          of_kind(error_kind::not_aifv));
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
