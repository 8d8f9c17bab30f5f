#include "unit/fixtures.hpp"

#include "query/lines.hpp"
#include "stream/decode/serial_decoder.hpp"
#include "stream/settings.hpp"

#include <thread>

namespace aifv::test {
namespace {

const std::string& several_segments() {
    static const std::string data =
        sample_log(20'000) + random_bytes(300'000) + sample_log(log_style::access, 9000);
    return data;
}

params with_threads(unsigned threads) {
    return {.block_size = 70'000, .threads = threads, .segment_size = 300'000};
}

BOOST_AUTO_TEST_SUITE(threads)

BOOST_AUTO_TEST_CASE(the_output_does_not_depend_on_their_number) {
    const std::string& data = several_segments();
    const std::vector<std::string> pieces{data.substr(0, 1'000'000), "flushed\n",
                                          data.substr(1'000'000)};
    const std::string whole = pack(data, with_threads(1));
    const std::string flushed = pack_pieces(pieces, with_threads(1));
    for (const unsigned count : {2, 5, 0}) {
        BOOST_CHECK(pack(data, with_threads(count)) == whole);
        BOOST_CHECK(pack_pieces(pieces, with_threads(count)) == flushed);
        BOOST_CHECK(unpack(whole + pack("") + flushed, with_threads(count)) ==
                    data + pieces[0] + pieces[1] + pieces[2]);
        BOOST_CHECK(try_unpack(whole, with_threads(count), 1000).data == data);
    }
}

BOOST_AUTO_TEST_CASE(damage_gives_what_one_thread_gives) {
    const std::string packed = pack(several_segments(), with_threads(1));
    const std::vector<std::size_t> markers = markers_in(packed);
    std::vector<std::string> files{packed + "x",
                                   packed.substr(0, markers[2]) + packed.substr(markers[3]),
                                   packed.substr(0, markers[4]) + packed};
    random_source random(1);
    for (std::size_t round = 0; round < 12; ++round) {
        const std::size_t at = round % 2 == 0
                                   ? random.below(packed.size())
                                   : markers[random.below(markers.size())] + random.below(16);
        files.push_back(packed.substr(0, at));
        files.push_back(packed);
        files.back()[at] ^= 4;
    }
    for (const std::string& file : files) {
        const outcome alone = try_unpack(file);
        const outcome together = try_unpack(file, with_threads(3), 50'000);
        BOOST_CHECK(alone.failure && together.data == alone.data);
        BOOST_TEST(together.message() == alone.message());
    }
}

BOOST_AUTO_TEST_CASE(large_output_buffers_are_filled_in_place) {
    const std::string data = several_segments() + several_segments();
    const std::string packed = pack(several_segments(), with_threads(1)) +
                               pack_pieces(lines_of(data.substr(0, 9000))) +
                               pack(several_segments().substr(9000), with_threads(1));
    std::string damaged = packed;
    damaged[markers_in(packed)[3] + 50] ^= 1;
    for (const std::size_t room : {std::size_t{700'000}, std::size_t{1'500'000}, data.size()}) {
        decoder reader(with_threads(3));
        std::string read;
        feed(reader, packed, then::finish, read, room);
        BOOST_CHECK(read == data);

        reader = decoder(with_threads(3));
        read.clear();
        BOOST_CHECK_EXCEPTION(feed(reader, damaged, then::finish, read, room), error,
                              of_kind(error_kind::corrupt));
        BOOST_CHECK(read == try_unpack(damaged).data);
    }
}

BOOST_AUTO_TEST_CASE(a_block_that_overstates_its_size_gives_no_wrong_byte) {
    const std::string data(3 * max_segment_size, 'x');
    std::string packed = pack(data);
    packed[blocks_of(packed)[3].offset + 3] ^= 0x20;
    std::string read;
    decoder reader({.threads = 2});
    BOOST_CHECK_EXCEPTION(feed(reader, packed, then::finish, read, 2 * data.size()), error,
                          of_kind(error_kind::corrupt));
    BOOST_CHECK(read == data.substr(0, std::size_t{3} << 20));
}

BOOST_AUTO_TEST_CASE(the_limit_gives_what_one_thread_gives) {
    const std::string packed = pack(several_segments(), with_threads(1));
    for (const std::uint64_t limit : {0, 299'000, 1'000'000}) {
        const outcome together = try_unpack(packed, {.threads = 3, .max_output = limit});
        BOOST_CHECK(together.data == several_segments().substr(0, limit));
        BOOST_TEST(together.message() == try_unpack(packed, {.max_output = limit}).message());
    }
}

BOOST_AUTO_TEST_CASE(a_flushed_line_is_not_held_back) {
    encoder writer(with_threads(2));
    decoder reader(with_threads(2));
    std::string written;
    std::string read;
    for (const std::string& piece :
         {several_segments(), std::string("one more line\n"), std::string("and half")}) {
        std::string packed;
        feed(writer, piece, then::flush, packed);
        feed(reader, packed, then::more, read);
        BOOST_CHECK(read == (written += piece));
    }
}

BOOST_AUTO_TEST_CASE(a_search_gives_what_one_thread_gives_and_may_be_abandoned) {
    const std::string rare = "worker lost its lease\n";
    const std::string packed =
        pack(sample_log(20'000) + rare + sample_log(20'000), with_threads(1));
    const params search{.threads = 3, .match = {"its lease"}};
    BOOST_TEST(try_unpack(packed, search, 1000).data == rare);
    std::string room(1, 0);
    BOOST_TEST(!decoder(search).decode(bytes_of(packed), room_in(room), then::more).done);
}

BOOST_AUTO_TEST_CASE(queues_are_bounded_and_may_be_abandoned) {
    const std::string& data = several_segments();
    encoder writer(with_threads(2));
    std::string packed;
    feed(writer, data, then::more, packed);
    BOOST_TEST(data.size() - try_unpack(packed).data.size() <= 5 * 300'000U);

    packed = pack(data, with_threads(1));
    std::string room(10, 0);
    BOOST_TEST(
        decoder(with_threads(2)).decode(bytes_of(packed), room_in(room), then::finish).consumed <
        packed.size());
}

BOOST_AUTO_TEST_CASE(a_chunk_does_not_take_over_the_room_of_a_far_larger_block) {
    const auto is_last_traded = [](std::size_t first_size) {
        const std::string packed =
            pack_pieces({std::string(first_size, 'a'), std::string(100'000, 'b')}, {});
        detail::serial_decoder reader(detail::settled({}));
        detail::byte_view in = detail::view_of(packed);
        detail::byte_view block;
        while (block.size() != 100'000) {
            std::span<std::uint8_t> no_room;
            reader.decode(in, no_room, then::flush);
            block = reader.take_ready();
        }
        detail::byte_buffer chunk;
        return reader.trade_memory(block, chunk, 200'000);
    };
    BOOST_TEST(is_last_traded(90'000));
    BOOST_TEST(!is_last_traded(900'000));
}

BOOST_AUTO_TEST_CASE(threads_share_a_dictionary_from_its_first_use) {
    const params settings{.dictionary = trained_on(sample_log(300))};
    std::array<std::string, 4> results;
    const std::vector<std::string> lines = lines_of(sample_log(log_style::syslog, 60, 2));
    std::vector<std::thread> workers;
    workers.reserve(results.size());
    for (std::string& result : results)
        workers.emplace_back([&] {
            for (const std::string& line : lines)
                if (const std::string packed = pack(line, settings);
                    unpack(packed, settings) == line)
                    result += packed;
        });
    std::ranges::for_each(workers, &std::thread::join);
    BOOST_TEST(std::ranges::count(results, results[0]) == 4);
    BOOST_CHECK(unpack(results[0], settings) == sample_log(log_style::syslog, 60, 2));
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
