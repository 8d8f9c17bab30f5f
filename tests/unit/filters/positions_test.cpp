// Telling and seeking, and streams that sit inside other data.

#include <aifv/aifv.h>
#include <aifv/range_source.hpp>

#include "unit/devices.hpp"

#include <boost/iostreams/copy.hpp>
#include <boost/iostreams/device/back_inserter.hpp>
#include <boost/iostreams/stream.hpp>

#include <sstream>

namespace aifv::test {
namespace {

std::string take(std::istream& in, std::size_t size) {
    std::string data(size, 0);
    data.resize(static_cast<std::size_t>(in.read(data.data(), std::ssize(data)).gcount()));
    return data;
}

BOOST_AUTO_TEST_SUITE(positions)

BOOST_AUTO_TEST_CASE(telling_does_not_flush) {
    const std::string log = sample_log(1000);
    const auto try_with = [&](const auto& filter) {
        sink_state sink;
        io::filtering_ostream out;
        out.push(filter);
        out.push(scripted_sink{&sink});
        std::streamoff size = 0;
        for (const std::string& line : lines_of(log)) {
            BOOST_REQUIRE(out.tellp() == size && out.seekp(size));
            out << line;
            size += std::ssize(line);
        }
        out.reset();
        BOOST_CHECK(sink.taken == pack(log));
    };
    compressor filter;
    try_with(filter);
    try_with(boost::ref(filter));
}

BOOST_AUTO_TEST_CASE(a_writer_refuses_to_move_and_keeps_failing) {
    sink_state sink;
    io::filtering_ostream out(compressor() | scripted_sink{&sink});
    BOOST_TEST((out << "one").seekp(10).fail());
    BOOST_CHECK_THROW(out.reset(), std::ios_base::failure);
    BOOST_TEST(try_unpack(sink.taken).data == "one");
}

BOOST_AUTO_TEST_CASE(a_reader_moves_forward_by_any_distance) {
    const std::string log = sample_log(20'000);
    const auto try_with = [&](const auto& filter) {
        source_state source{pack(log, {.block_size = 50'000})};
        io::filtering_istream in;
        in.push(filter);
        in.push(scripted_source(source));
        random_source random(1);
        for (std::size_t at = 0; at + 150'000 < log.size(); at += 10) {
            const std::size_t step = random.below(std::size_t{1} << random.below(18));
            at += step;
            if (random.below(2) == 0)
                in.seekg(static_cast<std::streamoff>(step), std::ios::cur);
            else
                in.seekg(static_cast<std::streamoff>(at));
            BOOST_REQUIRE(in.seekg(in.tellg()).tellg() == static_cast<std::streamoff>(at));
            BOOST_REQUIRE(take(in, 10) == log.substr(at, 10));
        }
        BOOST_TEST(in.seekg(std::ssize(log) + 1000).good()); // as in a file
        BOOST_TEST((take(in, 1).empty() && in.eof() && !in.bad()));
    };
    decompressor filter;
    try_with(filter);
    try_with(boost::ref(filter));
}

BOOST_AUTO_TEST_CASE(a_range_source_tells_and_seeks_both_ways) {
    const std::string log = sample_log(3000);
    std::istringstream file(pack(log, {.segment_size = 20'000}));
    const auto try_with = [&](const range_source& source, const std::string& expected) {
        io::stream<range_source> in(source);
        BOOST_TEST(in.seekg(0, std::ios::end).tellg() == std::ssize(expected));
        random_source random(2);
        for (int round = 0; round < 20; ++round) {
            const std::size_t at = random.below(expected.size() - 10);
            BOOST_REQUIRE(take(in.seekg(static_cast<std::streamoff>(at)), 10) ==
                          expected.substr(at, 10));
            BOOST_REQUIRE(in.tellg() == static_cast<std::streamoff>(at + 10));
        }
        BOOST_TEST(take(in.seekg(-5, std::ios::end), 10) == expected.substr(expected.size() - 5));
        in.clear();
        BOOST_TEST(take(in.seekg(std::ssize(expected) + 10), 1).empty());
        in.clear();
        BOOST_TEST(in.seekg(-1, std::ios::beg).fail());
    };
    try_with({file, {}}, log);
    try_with({file, {1000, 150'000}}, log.substr(1000, 149'000));
    try_with({file, {}, {.match = {"77"}}}, unpack(file.str(), {.match = {"77"}}));
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_AUTO_TEST_SUITE(single_streams)

BOOST_AUTO_TEST_CASE(a_decoder_stops_at_the_end_however_the_input_is_split) {
    const std::string log = sample_log(9000);
    const std::vector<std::pair<std::string, std::string>> streams{
        {"", pack("")},
        {log.substr(0, 3000), pack_pieces(lines_of(log.substr(0, 3000)))},
        {log, pack(log, {.segment_size = 300'000})}};
    for (const auto& [data, stream] : streams) {
        for (params settings : std::vector<params>{
                 {}, {.threads = 2}, {.recover = true}, {.match = {"absent", "77"}}}) {
            const std::string expected = unpack(stream, settings);
            settings.single_stream = true;
            decoder coder(settings);
            for (const std::string& after : {std::string(), stream, std::string(40, '\0')}) {
                for (const std::size_t step : {std::size_t{1}, std::size_t{29}, 2 * log.size()}) {
                    const std::string wire = stream + after;
                    std::string out;
                    std::string room(5000, 0);
                    std::size_t used = 0;
                    for (coder.reset(); !coder.stream_ended();) {
                        const progress made =
                            coder.decode(bytes_of(std::string_view(wire).substr(used, step)),
                                         room_in(room), then::more);
                        BOOST_REQUIRE(made.consumed + made.produced != 0 || coder.stream_ended());
                        used += made.consumed;
                        out.append(room, 0, made.produced);
                    }
                    BOOST_CHECK(used == stream.size() && out == expected);
                    const progress later = coder.decode(bytes_of(after), {}, then::finish);
                    BOOST_TEST((later.done && later.consumed == 0));
                }
            }
        }
    }
}

BOOST_AUTO_TEST_CASE(damage_is_still_an_error_and_recovery_stops_at_the_end_too) {
    const std::string stream = pack_pieces({"one\n", "two\n", "three\n"});
    BOOST_TEST(try_unpack(stream.substr(0, stream.size() - 1), {.single_stream = true})
                   .failed_as(error_kind::truncated));
    std::string damaged = stream;
    damaged[blocks_of(stream)[1].offset] = '\x7F'; // a size that reaches into the next stream
    damaged += pack(sample_log(100));
    BOOST_TEST(try_unpack(damaged, {.single_stream = true}).failed_as(error_kind::corrupt));
    BOOST_TEST(unpack(damaged, {.recover = true, .single_stream = true}) == "one\n");
}

BOOST_AUTO_TEST_CASE(any_decoder_tells_whether_it_is_between_streams) {
    const std::string stream = pack(sample_log(9000), {.segment_size = 300'000});
    for (const unsigned threads : {1U, 2U}) {
        decoder coder({.threads = threads});
        std::string out;
        for (int round = 0; round < 2; ++round) {
            for (const std::string& part : {stream.substr(0, 3), stream.substr(3, 10'000)}) {
                feed(coder, part, then::more, out);
                BOOST_TEST(!coder.stream_ended());
            }
            feed(coder, stream.substr(10'003), then::more, out);
            BOOST_TEST(coder.stream_ended());
        }
    }
}

BOOST_AUTO_TEST_CASE(a_filter_leaves_the_rest_in_its_source) {
    const std::string log = sample_log(3000);
    const std::string wire = pack(log) + pack_pieces({"a\n", "b\n"}) + pack("") + "INDEX";
    const decompressor filter({.single_stream = true});
    const auto try_with = [&](auto read_message) {
        for (const std::string& expected : {log, std::string("a\nb\n"), std::string()})
            BOOST_CHECK(read_message() == expected);
    };
    const auto copied = [&](auto& source) {
        std::string message;
        io::copy(io::compose(filter, source), io::back_inserter(message));
        return message;
    };
    source_state raw{wire};
    scripted_source device(raw);
    try_with([&] { return copied(device); });
    BOOST_TEST(wire.substr(raw.position) == "INDEX");

    std::istringstream file(wire);
    std::istream& stream = file;
    try_with([&] { return copied(stream); });
    BOOST_TEST(read_available(stream) == "INDEX");

    stream.clear();
    stream.seekg(0);
    try_with([&] {
        io::filtering_istream in;
        in.push(filter);
        in.push(stream, 0);
        return read_available(in);
    });
    BOOST_TEST(read_available(stream) == "INDEX");
}

BOOST_AUTO_TEST_CASE(an_output_filter_hands_the_rest_back_or_fails) {
    const std::string wire = pack("message") + "INDEX";
    decompressor filter({.single_stream = true});
    BOOST_CHECK_EXCEPTION(written_through(filter, wire), error, of_kind(error_kind::corrupt));
    std::string message;
    auto sink = io::back_inserter(message);
    BOOST_TEST(io::write(filter, sink, wire.data(), std::ssize(wire)) == std::ssize(wire) - 5);
    io::close(filter, sink, std::ios::out);
    BOOST_TEST(message == "message");
}

BOOST_AUTO_TEST_CASE(c_has_the_same) {
    const std::string wire = pack("message") + "INDEX";
    aifv_params* settings = nullptr;
    aifv_decoder* coder = nullptr;
    BOOST_REQUIRE(aifv_params_create(&settings) == AIFV_OK &&
                  aifv_params_set(settings, AIFV_SINGLE_STREAM, 1) == AIFV_OK &&
                  aifv_decoder_create(&coder, settings) == AIFV_OK);
    BOOST_TEST(aifv_decoder_stream_ended(coder) == 0);
    std::string message(7, 0);
    aifv_input in{wire.data(), wire.size(), 0};
    aifv_output out{message.data(), message.size(), 0};
    BOOST_TEST(aifv_decode(coder, &out, &in, AIFV_THEN_MORE) == AIFV_OK);
    BOOST_TEST(aifv_decoder_stream_ended(coder) == 1);
    BOOST_TEST(message + wire.substr(in.pos) == "messageINDEX");
    BOOST_TEST(aifv_decoder_stream_ended(nullptr) == AIFV_ERROR_ARGUMENT);
    aifv_decoder_free(coder);
    aifv_params_free(settings);
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
