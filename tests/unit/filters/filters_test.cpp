#include <aifv/any_decompressor.hpp>

#include "unit/devices.hpp"

#include <boost/iostreams/compose.hpp>
#include <boost/iostreams/copy.hpp>
#include <boost/iostreams/device/array.hpp>
#include <boost/iostreams/device/back_inserter.hpp>
#include <boost/iostreams/device/file.hpp>
#include <boost/iostreams/filter/test.hpp>
#include <boost/iostreams/filtering_streambuf.hpp>

namespace aifv::test {
namespace {

BOOST_AUTO_TEST_SUITE(filters)

BOOST_AUTO_TEST_CASE(both_work_in_both_directions) {
    for (const model choice : all_models)
        for (const std::string& data :
             {std::string(), std::string("x"), sample_log(3000), random_bytes(100'000)})
            expect_all_directions(data, {.model = choice, .block_size = 32768});
}

BOOST_AUTO_TEST_CASE(a_searcher_passes_on_matching_lines_in_both_directions) {
    const std::string packed = pack("one\ntwo\nthree");
    BOOST_TEST(read_through(searcher({"w", "ee"}), packed) == "two\nthree\n");
    BOOST_TEST(written_through(searcher({"o"}, {.threads = 2}), packed) == "one\ntwo\n");
    BOOST_CHECK_THROW(searcher(std::vector<std::string>{}), std::invalid_argument);
}

BOOST_AUTO_TEST_CASE(they_pass_boosts_own_filter_test) {
    BOOST_TEST(io::test_filter_pair(compressor(), decompressor(), sample_log(50)));
}

BOOST_AUTO_TEST_CASE(an_array_is_a_good_sink_until_it_is_full) {
    std::string room(200, 0);
    io::filtering_ostream out(compressor() | io::array_sink(room.data(), room.size()));
    BOOST_TEST((out << "one\n" << std::flush << "two\n" << std::flush).good());
    out.pop();
    BOOST_CHECK(room.starts_with(pack_pieces({"one\n", "two\n"})));
    out.push(io::array_sink(room.data(), room.size()));
    out << random_bytes(300);
    BOOST_CHECK_EXCEPTION(out.pop(), error, of_kind(error_kind::sink_failed));
}

BOOST_AUTO_TEST_CASE(a_flush_makes_everything_readable_and_an_idle_one_writes_nothing) {
    sink_state sink;
    io::filtering_ostream out(compressor() | scripted_sink{&sink});
    out.flush();
    BOOST_TEST(sink.taken.empty());
    std::string written;
    for (const std::string& piece :
         {std::string("a line\n"), std::string("half a"), sample_log(2000)}) {
        BOOST_TEST((out << piece << std::flush).good());
        const std::string flushed = sink.taken;
        BOOST_CHECK(try_unpack(flushed).data == (written += piece));
        out.flush().flush();
        BOOST_CHECK(sink.taken == flushed);
    }
    BOOST_TEST(sink.flushes > 0);
}

BOOST_AUTO_TEST_CASE(flushes_can_be_ignored) {
    const std::string log = sample_log(100);
    sink_state sink;
    io::filtering_ostream out(compressor({.ignore_flush = true}) | scripted_sink{&sink});
    for (const std::string& line : lines_of(log))
        out << line << std::flush;
    out.reset();
    BOOST_CHECK(sink.taken == pack(log));
}

BOOST_AUTO_TEST_CASE(a_source_that_would_block_is_not_at_its_end) {
    const auto in_dribbles = [](const auto& filter, const std::string& input) {
        source_state source{"", false};
        io::filtering_istream in(filter | scripted_source(source));
        std::string output;
        for (std::size_t at = 0; !source.ended; at += 3) {
            source.waiting = input.substr(0, at);
            source.ended = at >= input.size() + 3;
            output += read_available(in);
            BOOST_CHECK(!in.bad());
            in.clear();
        }
        return output;
    };
    const std::string log = sample_log(40);
    BOOST_CHECK(in_dribbles(compressor(), log) == pack(log));
    BOOST_CHECK(in_dribbles(decompressor(), pack_pieces(lines_of(log))) == log);
}

BOOST_AUTO_TEST_CASE(one_object_in_two_chains_does_not_mix_their_data) {
    const compressor shared;
    std::array<sink_state, 2> sinks;
    {
        io::filtering_ostream one(shared | scripted_sink{sinks.data()});
        io::filtering_ostream two(shared | scripted_sink{&sinks[1]});
        for (int round = 0; round < 3; ++round) {
            one << "1" << std::flush;
            two << "2" << std::flush;
        }
    }
    BOOST_TEST(unpack(sinks[0].taken) + unpack(sinks[1].taken) == "111222");
}

BOOST_AUTO_TEST_CASE(a_filter_is_reusable_after_close_in_either_direction) {
    compressor filter;
    for (const std::string& data : {sample_log(5), std::string(), std::string("again")}) {
        BOOST_CHECK(written_through(boost::ref(filter), data) == pack(data));
        BOOST_CHECK(read_through(boost::ref(filter), data) == pack(data));
    }
    std::array<sink_state, 2> sinks;
    io::filtering_ostream out;
    out.push(compressor());
    for (sink_state& sink : sinks) {
        out.push(scripted_sink{&sink});
        out << "data";
        out.pop();
        BOOST_TEST(unpack(sink.taken) == "data");
    }
}

BOOST_AUTO_TEST_CASE(closing_both_directions_at_once_ends_one_stream) {
    sink_state sink;
    scripted_sink device{&sink};
    compressor filter;
    io::write(filter, device, "data", 4);
    io::close(filter, device, std::ios::in | std::ios::out);
    io::close(filter, device, std::ios::in | std::ios::out);
    BOOST_CHECK(sink.taken == pack("data"));
}

BOOST_AUTO_TEST_CASE(a_stream_buffer_works_as_a_stream_does) {
    sink_state sink;
    io::filtering_ostreambuf buffer(compressor() | scripted_sink{&sink});
    buffer.sputn("data", 4);
    buffer.reset();
    BOOST_CHECK(sink.taken == pack("data"));
}

BOOST_AUTO_TEST_CASE(positions_can_be_told_and_a_seek_fails_for_good) {
    const std::string log = sample_log(2000);
    source_state source{pack(log)};
    io::filtering_istream in(decompressor() | scripted_source(source));
    std::string line;
    std::getline(in, line);
    BOOST_TEST(in.tellg() == std::streampos(static_cast<std::streamoff>(line.size() + 1)));
    in.sync();
    BOOST_CHECK(line + '\n' + std::string(1, static_cast<char>(in.get())) ==
                log.substr(0, line.size() + 2));
    BOOST_TEST(in.seekg(0).bad());
    in.clear();
    BOOST_TEST((!std::getline(in, line) && in.bad())); // rather than go on at the wrong place

    sink_state sink;
    io::filtering_ostream out(compressor() | scripted_sink{&sink});
    BOOST_TEST((out << "one").tellp() == std::streampos(3));
    out << "two";
    out.reset();
    BOOST_TEST(unpack(sink.taken) == "onetwo");
}

BOOST_AUTO_TEST_CASE(they_ask_for_a_useful_buffer) {
    BOOST_TEST(io::optimal_buffer_size(compressor()) >= 4096);
    BOOST_TEST(io::optimal_buffer_size(decompressor()) >= 4096);
}

BOOST_AUTO_TEST_CASE(any_decompressor_reads_gzip_or_says_that_this_build_cannot) {
    const std::string gzipped("\x1F\x8B\x08\0\0\0\0\0\0\3\xCB\xC8\xE4\2\0\x7A\x7A\x6F\xED\3\0\0\0",
                              23);
    BOOST_TEST(read_through(any_decompressor(), pack("hi\n")) == "hi\n");
#ifdef AIFV_WITH_ZLIB
    BOOST_TEST(read_through(any_decompressor(), gzipped) == "hi\n");
#else
    BOOST_CHECK_EXCEPTION(read_through(any_decompressor(), gzipped), error, [](const error& one) {
        return mentions(one.what(), "gzip file, which this build cannot read");
    });
#endif
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
