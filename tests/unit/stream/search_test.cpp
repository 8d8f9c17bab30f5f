#include <aifv/detail/slice.hpp>

#include "stream/seek/last_lines.hpp"
#include "stream/settings.hpp"
#include "support/searches.hpp"
#include "support/spans.hpp"
#include "unit/fixtures.hpp"

namespace aifv::test {
namespace {

/// The bytes that a search cannot skip.
std::size_t decoded_for(const std::string& packed, const std::vector<std::string>& texts,
                        unsigned threads = 1) {
    detail::text_prefilter prefilter(detail::wanted_texts({.match = texts}));
    detail::stream_decoder coder(detail::settled({.threads = threads}));
    coder.restart({.skips = detail::skip_rules{&prefilter}});
    const detail::byte_view all = detail::as_view(bytes_of(packed));
    std::size_t size = 0;
    // In the pieces of a pipe.
    for (std::size_t at = 0; at < all.size(); at += 4096) {
        detail::byte_view in = all.subspan(at, std::min<std::size_t>(4096, all.size() - at));
        while (const auto piece =
                   coder.next(in, at + 4096 < all.size() ? then::more : then::finish))
            size += piece->text.size();
    }
    return size;
}

std::string varied_log(random_source& random) {
    const std::uint64_t seed = random.next();
    switch (random.below(8)) {
    case 0:
    case 1:
        return awkward_numbers(200, seed);
    case 2:
        return drifting_numbers(200, seed);
    case 3:
        return weighted_letters(3000, {5, 1}, seed) + random_bytes(3000, seed) +
               sample_log(log_style::ci, 50, seed);
    default:
        return sample_log(static_cast<log_style>(random.below(log_styles)), 200, seed);
    }
}

std::string read_all(const std::string& packed, const detail::slice& part, const params& settings) {
    detail::slice_reader reader(access_to(packed), part, settings);
    std::string data;
    for (auto next = reader.next(); !next.empty(); next = reader.next())
        data.append(reinterpret_cast<const char*>(next.data()), next.size());
    return data;
}

std::string tail(const std::string& packed, std::uint64_t count, const params& settings = {}) {
    detail::slice found =
        detail::last_lines_finder(count).take_streams(access_to(packed), settings);
    found.may_be_unfinished = !settings.recover;
    return read_all(packed, found, settings);
}

std::string last_lines(std::string_view data, std::size_t count) {
    const std::vector<std::string> lines = lines_of(data);
    std::string last;
    for (std::size_t at = lines.size() - std::min(count, lines.size()); at < lines.size(); ++at)
        last += lines[at];
    return last;
}

const std::string rare_line = "worker 7 lost lease 5e0c1b7a-93d4-4f6e-8a21-c07d9b3e6f58 for good\n";

/// Its segments are large enough for threads, and one has the rare line.
struct large_log {
    std::string log = sample_log(log_style::json, 5000) + rare_line + sample_log(9000);
    std::string packed = pack(log, {.block_size = 100'000, .segment_size = 300'000});
};

BOOST_AUTO_TEST_SUITE(search)

BOOST_AUTO_TEST_CASE(it_finds_what_grep_finds) {
    int searches_that_skip = 0;
    for (std::uint64_t seed = 0; seed < 150; ++seed) {
        BOOST_TEST_INFO_SCOPE("seed " << seed);
        random_source random(seed);
        std::string log = varied_log(random);
        log.resize(log.size() - random.below(2) * random.below(30));
        const std::string packed = pack_at_random(log, random);
        for (int round = 0; round < 20; ++round) {
            const params settings{.threads = round == 0 ? 2U : 1U,
                                  .match = texts_to_find(log, random)};
            const outcome found =
                try_unpack(packed, settings, 1 + random.skewed(2 * packed.size()));
            BOOST_REQUIRE(!found.failure && found.data == grep(log, settings.match));
            searches_that_skip += decoded_for(packed, settings.match) < log.size() ? 1 : 0;
        }
    }
    BOOST_TEST(searches_that_skip > 500);
}

// Each text lies in one line of one segment, so any rule that the prefilter lacks loses it.
BOOST_AUTO_TEST_CASE(every_part_of_a_line_finds_it) {
    for (const std::string line :
         {"at 10:15:09.250 took    17.5 ms, -3 left", "ptr=0x00007FFD12AB,0x1f 000000000000beef0",
          "from 10.0.255.1:80 req-5e0c1b7a-93d4-4f6e-8a21-c07d9b3e6f58.",
          "key dGhpczIs3a2V5+9Zx/q== ok",
          "blk_-16089996879198629061234567890123456 3fffffffffffff 1,024,000"}) {
        const std::string log = line + '\n' + line + '\n';
        for (const std::size_t block_size : {0, 7, 20}) {
            const std::string packed = pack(log, {.model = model::log, .block_size = block_size});
            for (std::size_t first = 0; first < line.size(); ++first)
                for (std::size_t size = 1; first + size <= line.size(); ++size)
                    BOOST_REQUIRE_EQUAL(unpack(packed, {.match = {line.substr(first, size)}}), log);
        }
    }
}

BOOST_AUTO_TEST_CASE(texts_mean_what_they_do_to_grep) {
    const std::string packed = pack(std::string("one\r\n\nt\0o\nthree", 15));
    BOOST_TEST(unpack(packed, {.match = {""}}) == std::string("one\r\n\nt\0o\nthree\n", 16));
    BOOST_TEST(unpack(packed, {.match = {"ee\ne\r"}}) == "one\r\nthree\n");
    BOOST_TEST(unpack(packed, {.match = {std::string(1, 0), "t"}}) ==
               std::string("t\0o\nthree\n", 10));
    BOOST_TEST(unpack(packed, {.match = {"One", "t.o"}}) == "");
    BOOST_TEST(unpack(pack(""), {.match = {""}}) == "");
}

BOOST_AUTO_TEST_CASE(texts_that_nearly_match_everywhere_are_found) {
    std::string log;
    for (std::uint64_t seed = 0; seed < 300; ++seed)
        log += weighted_letters(300, {1, 1}, seed) + '\n';
    const std::string packed = pack(log);
    random_source random(1);
    in_every_variant([&] {
        for (const std::size_t count : {1, 3, 50}) {
            std::vector<std::string> texts;
            while (texts.size() < count)
                texts.push_back(weighted_letters(12 + random.below(8), {1, 1}, random.next()));
            texts.back() = log.substr(301 * 299 + 280, 20);
            BOOST_CHECK(unpack(packed, {.match = texts}) == grep(log, texts));
        }
    });
}

BOOST_FIXTURE_TEST_CASE(it_decodes_only_the_segments_that_can_hold_a_text, large_log) {
    for (const std::string text :
         {"lost lease", "5e0c1b7a-93d4-4f6e-8a21-c07d9b3e6f58", "7 lost"}) {
        for (const unsigned threads : {1U, 3U}) {
            BOOST_TEST(decoded_for(packed, {text, "absent"}, threads) <= 300'000U);
            BOOST_TEST(unpack(packed, {.threads = threads, .match = {text}}) == rare_line);
        }
    }
    BOOST_TEST(decoded_for(packed, {"lease lost"}) == 0U);
    BOOST_TEST(decoded_for(pack(log + "no line feed"), {"lease lost"}) == 0U);
}

BOOST_FIXTURE_TEST_CASE(threads_search_a_file_that_is_large_enough_for_them, large_log) {
    std::string file = packed;
    std::string wanted = rare_line;
    for (; file.size() < 3 * detail::least_chunk; wanted += rare_line)
        file += packed;
    BOOST_TEST(read_all(file, {}, {.threads = 3, .match = {"lost lease"}}) == wanted);
}

BOOST_AUTO_TEST_CASE(a_search_of_a_stream_goes_by_the_addresses_in_summaries) {
    std::string log;
    random_source random(1);
    for (int line = 0; line < 40'000; ++line)
        log += "request " + std::to_string(random.below(1'000'000)) + " from 10.1." +
               std::to_string(line / 1000) + ".7\n";
    const std::string packed = pack(log, {.block_size = 50'000, .segment_size = 200'000});
    BOOST_TEST(decoded_for(packed, {"10.1.10.7"}) < log.size() / 3);
    BOOST_TEST(unpack(packed, {.match = {"10.1.10.7"}}) == grep(log, {"10.1.10.7"}));

    const std::string fastest = pack(log, {.level = 1, .segment_size = 200'000}); // it has none
    BOOST_TEST(decoded_for(fastest, {"10.1.10.7"}) == log.size());
    BOOST_TEST(unpack(fastest, {.match = {"10.1.10.7"}}) == grep(log, {"10.1.10.7"}));

    // The first segment's summary is put off while the segment is short, and then made in full.
    const std::string long_first = pack(log, {.block_size = 270'000, .segment_size = 1'200'000});
    BOOST_TEST(unpack(long_first, {.match = {"10.1.0.7"}}) == grep(log, {"10.1.0.7"}));
    BOOST_TEST(decoded_for(long_first, {"10.1.77.7"}) == 0U);
}

BOOST_FIXTURE_TEST_CASE(flushes_in_mid_line_do_not_keep_it_from_skipping, large_log) {
    std::vector<std::string> pieces;
    for (std::size_t at = 0; at < log.size(); at += 4096)
        pieces.push_back(log.substr(at, 4096));
    packed = pack_pieces(pieces, {.segment_size = 300'000});
    BOOST_TEST(decoded_for(packed, {"lease lost"}) < log.size() / 2);
    BOOST_TEST(unpack(packed, {.threads = 2, .match = {"lost lease"}}) == rare_line);
}

BOOST_FIXTURE_TEST_CASE(a_line_may_run_across_streams_and_versions, large_log) {
    const std::string old = read_file(golden / "good-long-segments.aifv");
    const std::string joined =
        pack(log + "lease ") + pack("") + pack("lost\n" + log) + old + packed;
    const std::string all = unpack(joined);
    for (const std::string& text : {std::string("lease lost"), unpack(old).substr(700'000, 30)})
        for (const unsigned threads : {1U, 3U})
            BOOST_CHECK(unpack(joined, {.threads = threads, .match = {text}}) == grep(all, {text}));
}

BOOST_FIXTURE_TEST_CASE(damage_in_a_skipped_segment_is_reported, large_log) {
    random_source random(1);
    for (int round = 0; round < 30; ++round) {
        std::string damaged = packed;
        if (round % 5 == 0)
            damaged.erase(random.below(damaged.size()), random.skewed(damaged.size()) + 1);
        else
            flip_a_bit(damaged, random);
        params settings{.threads = round % 2 == 0 ? 1U : 2U, .recover = round % 3 == 0};
        const outcome whole = try_unpack(damaged, settings);
        settings.match = {"lost lease"};
        const outcome found = try_unpack(damaged, settings);
        BOOST_REQUIRE((whole.failure || !whole.gaps.empty()));
        BOOST_TEST(found.message() == whole.message());
        BOOST_TEST(found.gaps.size() == whole.gaps.size());
        BOOST_TEST(found.data == grep(whole.data, settings.match));
    }
}

BOOST_FIXTURE_TEST_CASE(skipped_segments_count_towards_the_output_limit, large_log) {
    for (const unsigned threads : {1U, 2U}) {
        params settings{.threads = threads, .max_output = log.size(), .match = {"lease lost"}};
        BOOST_TEST(!try_unpack(packed, settings).failure);
        settings.max_output = log.size() / 2;
        BOOST_TEST(try_unpack(packed, settings).failed_as(error_kind::over_limit));
    }
}

BOOST_AUTO_TEST_CASE(a_flushed_line_that_matches_comes_at_once) {
    for (const unsigned threads : {1U, 2U}) {
        encoder writer;
        decoder reader({.threads = threads, .match = {"lost lease"}});
        std::string found;
        for (const std::string& line : lines_of(sample_log(50) + rare_line)) {
            std::string coded;
            feed(writer, line, then::flush, coded);
            feed(reader, coded, then::more, found);
        }
        BOOST_TEST(found == rare_line);
    }
}

BOOST_FIXTURE_TEST_CASE(a_flush_also_brings_the_matches_of_earlier_segments, large_log) {
    encoder writer({.block_size = 100'000, .segment_size = 300'000});
    decoder reader({.threads = 8, .match = {"lost lease"}});
    std::string found;
    for (const then next : {then::more, then::flush}) {
        std::string coded;
        feed(writer, next == then::more ? log : "the last line\n", next, coded);
        feed(reader, coded, then::more, found);
    }
    BOOST_TEST(found == rare_line);
}

BOOST_AUTO_TEST_CASE(a_line_beyond_the_limit_is_an_error) {
    const std::string longest = std::string(max_line_size - 1, 'x') + "y\n";
    BOOST_CHECK(unpack(pack(longest), {.match = {"xy"}}) == longest);
    const outcome found = try_unpack(pack("xy\nx" + longest), {.match = {"xy"}});
    BOOST_TEST(found.data == "xy\n");
    BOOST_TEST((found.failed_as(error_kind::over_limit) && mentions(found.message(), "32 MiB")));
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_AUTO_TEST_SUITE(slices)

BOOST_FIXTURE_TEST_CASE(a_range_combines_with_threads_and_a_search, large_log) {
    random_source random(1);
    for (int round = 0; round < 24; ++round) {
        const std::size_t start = random.below(log.size());
        const std::string part = log.substr(start, random.below(log.size()));
        params settings{.threads = round % 2 == 0 ? 1U : 3U};
        if (round % 3 != 0)
            settings.match = {"lost lease", part.substr(0, 30), part.substr(part.size() / 2, 30)};
        const auto found =
            detail::locate(access_to(packed), {start, start + part.size()}, settings);
        BOOST_CHECK(read_all(packed, found, settings) ==
                    (settings.match.empty() ? part : grep(part, settings.match)));
    }
}

BOOST_AUTO_TEST_CASE(the_last_lines_are_those_of_tail_also_in_an_unfinished_file) {
    for (std::uint64_t seed = 0; seed < 60; ++seed) {
        BOOST_TEST_INFO_SCOPE("seed " << seed);
        random_source random(seed);
        const std::string log = varied_log(random) + std::string(random.below(3), '\n') +
                                std::string(random.below(2), 'x');
        std::string packed = pack_at_random(log, random);
        if (seed % 2 == 0)
            packed.resize(10 + random.below(packed.size() - 10));
        const std::string readable = try_unpack(packed).data;
        for (const std::size_t count : {std::size_t{0}, std::size_t{1}, random.skewed(300)})
            BOOST_REQUIRE_EQUAL(tail(packed, count), last_lines(readable, count));
    }
    BOOST_TEST(tail("", 3) == "");
    const std::string old = read_file(golden / "good-long-segments.aifv");
    BOOST_CHECK(tail(old, 5000) == last_lines(unpack(old), 5000));
}

BOOST_FIXTURE_TEST_CASE(only_damage_among_the_last_lines_matters, large_log) {
    const std::vector<std::size_t> markers = markers_in(packed);
    packed[markers.end()[-3] + 50] ^= 1;
    BOOST_TEST(tail(packed, 3) == last_lines(log, 3));
    BOOST_CHECK_EXCEPTION(tail(packed, 8000), error, of_kind(error_kind::corrupt));
    BOOST_CHECK(tail(packed, 8000, {.recover = true}) ==
                last_lines(try_unpack(packed, {.recover = true}).data, 8000));
    packed[markers.end()[-1] - 1] ^= 1;
    BOOST_CHECK_EXCEPTION(tail(packed, 3), error, of_kind(error_kind::corrupt));
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
