#include "unit/fixtures.hpp"

namespace aifv::test {
namespace {

const params recovering{.recover = true};

struct small_stream {
    std::string data;
    std::string packed;
};

/// Between them they have every kind of block, both kinds of header, and several segments.
std::vector<small_stream> small_streams() {
    const std::string log = sample_log(30);
    const std::string letters = weighted_letters(2400, {90, 5, 4, 1});
    const std::string odd = random_bytes(30) + "\xE1\xE9\xE6\xF6" + std::string(70, 'x');
    return {{log, pack(log)},
            {log, pack_pieces(lines_of(log), {.segment_size = 1000})},
            {log, pack(log, {.model = model::lz, .block_size = 700})},
            {letters, pack(letters, {.model = model::bytes, .block_size = 1100})},
            {odd, pack(odd, {.block_size = 40})},
            {"", pack("")}};
}

void expect_prefix_then_error(const std::string& damaged, const std::string& original,
                              std::size_t where) {
    const outcome result = try_unpack(damaged);
    if (!result.failure || !original.starts_with(result.data) || result.failure->offset() > where)
        BOOST_ERROR("damage at " << where << " gave " << result.data.size() << " bytes and '"
                                 << result.message() << "'");
}

BOOST_AUTO_TEST_SUITE(damage)

BOOST_AUTO_TEST_CASE(every_cut_gives_the_whole_blocks_and_says_truncated) {
    for (const auto& [data, packed] : small_streams()) {
        const auto blocks = blocks_of(packed);
        for (std::size_t size = 1; size < packed.size(); ++size) {
            std::size_t whole = 0;
            for (const block_report& block : blocks)
                whole += block.offset + block.compressed_size <= size ? block.size : 0;
            const outcome result = try_unpack(packed.substr(0, size));
            BOOST_CHECK(result.failed_as(error_kind::truncated) &&
                        result.data == data.substr(0, whole));
            BOOST_CHECK(mentions(result.message(), "--recover") &&
                        mentions(result.message(), "offset"));
        }
    }
}

BOOST_AUTO_TEST_CASE(every_flipped_bit_gives_a_prefix_and_an_error) {
    for (const auto& [data, packed] : small_streams()) {
        BOOST_CHECK(unpack(packed) == data);
        for (std::size_t bit = 0; bit < 8 * packed.size(); ++bit) {
            std::string damaged = packed;
            damaged[bit / 8] = static_cast<char>(damaged[bit / 8] ^ 1 << bit % 8);
            expect_prefix_then_error(damaged, data, bit / 8);
        }
    }
}

BOOST_AUTO_TEST_CASE(missing_repeated_and_swapped_parts_are_errors) {
    const std::string data = random_bytes(1200); // stored blocks would decode in any order
    const params settings{.model = model::bytes, .block_size = 100, .segment_size = 300};
    const std::string packed = pack(data, settings);
    std::vector<std::size_t> segments = markers_in(packed);
    segments.push_back(packed.size());
    std::vector<std::size_t> units = segments;
    for (const block_report& block : blocks_of(packed))
        units.push_back(block.offset);
    std::ranges::sort(units);
    for (const auto& edges : {segments, units}) {
        for (std::size_t at = 0; at + 2 < edges.size(); ++at) {
            const std::string head = packed.substr(0, edges[at]);
            const std::string one = packed.substr(edges[at], edges[at + 1] - edges[at]);
            const std::string other = packed.substr(edges[at + 1], edges[at + 2] - edges[at + 1]);
            const std::string tail = packed.substr(edges[at + 2]);
            for (const std::string& middle :
                 {other, std::string(one).append(one).append(other), other + one})
                expect_prefix_then_error(std::string(head).append(middle).append(tail), data,
                                         packed.size());
        }
    }
    const std::string stranger = pack(random_bytes(1200, 2), settings);
    const outcome spliced =
        try_unpack(packed.substr(0, segments[2]) + stranger.substr(segments[2]));
    BOOST_CHECK(spliced.failed_as(error_kind::corrupt) && spliced.data == data.substr(0, 600));
}

BOOST_AUTO_TEST_CASE(an_error_is_permanent_and_leaves_no_unverified_bytes) {
    std::string packed = pack(sample_log(100));
    packed[markers_in(packed).back() - 1] ^= 1;
    decoder coder;
    std::string out(100'000, 0);
    BOOST_CHECK_EXCEPTION(coder.decode(bytes_of(packed), room_in(out), then::more), error,
                          of_kind(error_kind::corrupt));
    BOOST_CHECK_EXCEPTION(coder.decode(bytes_of(pack("a")), room_in(out), then::finish), error,
                          of_kind(error_kind::corrupt));
    BOOST_CHECK(out == std::string(100'000, 0));
}

BOOST_AUTO_TEST_CASE(concatenated_streams_read_as_one) {
    BOOST_TEST(unpack(pack("") + pack("one\n") + pack("") + pack("two\n", {.model = model::bytes}) +
                      pack("")) == "one\ntwo\n");
    const outcome trailing = try_unpack(pack("one\n") + "x");
    BOOST_CHECK(trailing.data == "one\n" && trailing.failed_as(error_kind::corrupt));
}

BOOST_AUTO_TEST_CASE(only_the_zeros_that_fill_a_tar_record_may_follow_a_stream) {
    const auto padded = [](std::string packed, std::size_t size) {
        packed.resize(size);
        return packed;
    };
    const std::string archive(std::size_t{3} * 4096, 'x');
    BOOST_CHECK(unpack(padded(pack("one\n"), 10240)) == "one\n");
    BOOST_CHECK(unpack(padded(pack(archive), 4096), {.threads = 2}) == archive);
    BOOST_TEST(aifv::archive(access_to(padded(pack(archive), 4096))).size() == archive.size());
    for (const std::string& file :
         {padded(pack("one\n"), 4096), padded(pack("one\n"), 10241), padded(pack("one\n"), 20480),
          padded(pack("one\n"), 10240) + pack(""), padded(pack("one\n"), 10239) + 'x',
          padded(pack("one\n").substr(0, markers_in(pack("one\n"))[1]), 10240)}) {
        const outcome result = try_unpack(file);
        BOOST_CHECK(result.data == "one\n" && result.failed_as(error_kind::corrupt));
    }
}

BOOST_AUTO_TEST_CASE(the_bytes_after_a_block_have_no_say_in_its_error) {
    // Its payload ends in the middle of a number.
    const std::string start =
        read_file(golden / "good-empty.aifv").substr(0, 10) + "\xC2\x03\x06\x09\x28\x50\x4B\x01";
    for (const char after : {'\0', '\xFF'})
        BOOST_TEST(mentions(try_unpack(start + '\0' + std::string(20, after)).message(),
                            "ends too early"));
}

BOOST_AUTO_TEST_CASE(foreign_files_are_named) {
    const std::vector<std::pair<std::string, std::string>> files{
        {"\x1F\x8B\x08 and more", "gzip"},
        {"\x28\xB5\x2F\xFD and more", "zstd"},
        {"\xFD\x37\x7A\x58\x5A and more", "xz"},
        {"Mar  1 09:43:20 up\n", "plain text"},
        {"hi", "plain text"},
        {"", "empty"},
        {"\x01\x02\x03", "binary"}};
    for (const auto& [content, name] : files)
        for (const params& settings : {params{}, recovering, params{.threads = 2}})
            for (const std::size_t step : {1, 100}) {
                const outcome result = try_unpack(content, settings, step);
                BOOST_CHECK_MESSAGE(result.failed_as(error_kind::not_aifv) &&
                                        mentions(result.message(), name),
                                    name << ": " << result.message());
            }
}

BOOST_AUTO_TEST_CASE(output_stops_at_its_limit) {
    const std::string data(3'000'000, 'x');
    const std::string packed = pack(data);
    for (const std::uint64_t limit : {0, 1, 2'999'999}) {
        const outcome result = try_unpack(packed, {.max_output = limit});
        BOOST_CHECK(result.failed_as(error_kind::over_limit) && result.data.size() == limit);
    }
    BOOST_CHECK(unpack(packed, {.max_output = data.size()}) == data);
}

BOOST_AUTO_TEST_CASE(no_header_can_ask_for_more_memory) {
    const std::string head = pack("").substr(0, 10);
    for (const char* const sizes : {"\xC1\x81\x80\x80\x02\x01", "\xC0\x01\xFF\xFF\xFF\xFF\x7F"}) {
        decoder coder; // refused before any payload is waited for
        std::string out;
        BOOST_CHECK_EXCEPTION(feed(coder, head + sizes, then::more, out), error,
                              of_kind(error_kind::corrupt));
    }
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_AUTO_TEST_SUITE(recovery)

BOOST_AUTO_TEST_CASE(a_writer_killed_at_any_byte_and_restarted) {
    const std::string later = sample_log(log_style::csv, 5);
    for (const auto& [data, packed] : small_streams()) {
        for (std::size_t size = 1; size < packed.size(); ++size) {
            const std::string file = packed.substr(0, size) + pack(later);
            // The next stream's first byte may happen to complete the unit that was cut.
            const std::size_t kept = size + (packed[size] == '\xE1' ? 1 : 0);
            const outcome result = try_unpack(file, recovering, size % 2 == 0 ? 7 : file.size());
            BOOST_CHECK(!result.failure && result.gaps.size() == 1 && result.data.ends_with(later));
            const std::size_t saved = result.data.size() - later.size();
            BOOST_CHECK(data.starts_with(result.data.substr(0, saved)) &&
                        result.gaps.at(0).output_offset == saved);
            BOOST_CHECK(saved >= try_unpack(packed.substr(0, size)).data.size() &&
                        saved <= try_unpack(packed.substr(0, kept)).data.size());
            BOOST_CHECK(try_unpack(file).failure);
        }
    }
}

BOOST_AUTO_TEST_CASE(a_cut_that_the_next_streams_first_byte_completes) {
    for (int tried = 0; tried < 5000; ++tried) {
        const std::string line = "line " + std::to_string(tried) + '\n';
        const std::string packed = pack(line);
        const std::size_t end = markers_in(packed).back();
        if (packed[end - 1] == '\xE1') {
            BOOST_TEST(try_unpack(packed.substr(0, end - 1) + pack("next\n"), recovering).data ==
                       line + "next\n");
            return;
        }
    }
    BOOST_ERROR("no check ended in the magic's first byte");
}

BOOST_AUTO_TEST_CASE(a_tail_of_zeros) {
    const std::string log = sample_log(50);
    const std::string packed = pack_pieces(lines_of(log));
    const std::size_t end = markers_in(packed).back();
    const outcome result = try_unpack(packed.substr(0, end) + std::string(200'000, 0), recovering);
    BOOST_CHECK(!result.failure && result.data == log);
    BOOST_CHECK(result.gaps.size() == 1 && result.gaps[0].offset == end &&
                result.gaps[0].size == 200'000);
}

BOOST_AUTO_TEST_CASE(a_zeroed_page_or_a_missing_head_costs_its_segments_only) {
    const std::string log = sample_log(20'000);
    const std::string packed = pack(log, {.block_size = 20'000, .segment_size = 200'000});
    const std::vector<std::size_t> markers = markers_in(packed);
    const auto data_before = [&](std::size_t offset) {
        return try_unpack(packed.substr(0, offset)).data.size();
    };

    const std::size_t page = markers[2] + 1500;
    const outcome holed = try_unpack(std::string(packed).replace(page, 4096, 4096, 0), recovering);
    BOOST_REQUIRE(page + 4096 < markers[3]);
    BOOST_CHECK(holed.data ==
                log.substr(0, data_before(page)) + log.substr(data_before(markers[3])));
    BOOST_CHECK(holed.gaps.size() == 1 && holed.gaps[0].offset + holed.gaps[0].size == markers[3]);

    for (const std::size_t lost : {std::size_t{1}, std::size_t{500}, markers[1]}) {
        const outcome headless = try_unpack(packed.substr(lost), recovering);
        BOOST_CHECK(!headless.failure && headless.gaps.size() == 1 &&
                    headless.data == log.substr(data_before(markers[1])));
        BOOST_CHECK(mentions(try_unpack(packed.substr(lost)).message(), "--recover"));
    }
}

BOOST_AUTO_TEST_CASE(a_file_stored_inside_another_does_not_mislead) {
    const std::string inner = pack(random_bytes(6000), {.segment_size = 1000});
    const std::string log = sample_log(40);
    for (const model choice : all_models) {
        std::string outer =
            pack_pieces({inner, log}, {.model = choice, .segment_size = inner.size()});
        BOOST_TEST(markers_in(outer).size() == 3U);
        outer[10] = 0;
        BOOST_CHECK(try_unpack(outer, recovering).data == log);
    }
}

BOOST_AUTO_TEST_CASE(the_limit_bounds_the_blocks_that_fail) {
    std::string wrong = pack(std::string(max_block_size, 0), {.block_size = max_block_size});
    wrong.resize(markers_in(wrong)[1]);
    wrong.back() ^= 1;
    std::string file;
    for (int count = 0; count < 1000; ++count)
        file += wrong;
    const outcome result = try_unpack(file, {.recover = true, .max_output = 1000});
    BOOST_CHECK(result.failed_as(error_kind::over_limit) && result.gaps.size() < 10);
}

// Encoders that have had the same input are in the state that fork() would leave them in.
BOOST_AUTO_TEST_CASE(every_line_of_writers_that_forked_is_found) {
    const std::vector<std::string> lines = lines_of(sample_log(700));
    for (std::uint64_t seed = 0; seed < 12; ++seed) {
        random_source random(seed);
        struct writer {
            encoder coder;
            std::vector<std::string> past;
        };
        const params settings{.segment_size = seed % 2 == 0 ? max_segment_size : 6000};
        std::vector<writer> writers;
        writers.push_back({encoder(settings), {}});
        std::string file;
        std::string logged;
        for (const std::string& line : lines) {
            const std::size_t who = random.skewed(writers.size());
            feed(writers[who].coder, line, then::flush, file, 512);
            writers[who].past.push_back(line);
            logged += line;
            if (random.below(60) == 0) {
                writers.push_back({encoder(settings), writers[who].past});
                std::string inherited;
                for (const std::string& past : writers.back().past)
                    feed(writers.back().coder, past, then::flush, inherited, 512);
            }
            if (writers.size() > 1 && random.below(90) == 0) {
                feed(writers[who].coder, {}, then::finish, file);
                writers.erase(writers.begin() + static_cast<std::ptrdiff_t>(who));
            }
        }
        const outcome result = try_unpack(file, recovering, 1 + random.below(3000));
        BOOST_TEST((result.data == logged && !result.gaps.empty()), "seed " << seed);
    }
}

BOOST_AUTO_TEST_CASE(markers_inside_huge_claimed_blocks_are_each_found_once) {
    const std::string decoy =
        pack("").substr(0, 10) + "\xC0\x80\x80\x40\x80\x80\x40"; // claims 1 MiB
    std::string file;
    for (int count = 0; count < 100'000; ++count)
        file += decoy;
    const outcome result = try_unpack(file + pack("end\n"), recovering);
    BOOST_CHECK(result.data == "end\n" && result.gaps.size() == 100'000);
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
