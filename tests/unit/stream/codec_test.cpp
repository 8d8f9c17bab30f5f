#include "reference/decoder.hpp"
#include "unit/fixtures.hpp"

namespace aifv::test {
namespace {

std::string mixed_data() {
    return sample_log(700) + random_bytes(5000) + std::string(5000, 'x') + awkward_numbers(200) +
           weighted_letters(9000, {90, 5, 4, 1}) + drifting_bytes(40000) +
           sample_log(log_style::json, 300);
}

BOOST_AUTO_TEST_SUITE(codec)

BOOST_AUTO_TEST_CASE(one_shot_calls_round_trip_in_exact_buffers) {
    for (const model choice : all_models) {
        for (const std::string& data : {std::string(), std::string("a"), std::string("ab"),
                                        random_bytes(100), mixed_data()}) {
            std::string packed(compress_bound(data.size()), 0);
            packed.resize(compress(bytes_of(data), room_in(packed), {.model = choice}));
            BOOST_CHECK(packed == pack(data, {.model = choice}));
            std::vector<std::byte> restored(data.size());
            BOOST_TEST(decompress(bytes_of(packed), restored) == data.size());
            BOOST_CHECK(std::ranges::equal(restored, bytes_of(data)));
        }
    }
}

BOOST_AUTO_TEST_CASE(a_buffer_that_is_too_small_is_an_error) {
    const std::string data = sample_log(100);
    const std::string packed = pack(data);
    std::string out(packed.size() - 1, 0);
    BOOST_CHECK_EXCEPTION(compress(bytes_of(data), room_in(out)), error,
                          of_kind(error_kind::over_limit));
    out.resize(data.size() - 1);
    BOOST_CHECK_EXCEPTION(decompress(bytes_of(packed), room_in(out)), error,
                          of_kind(error_kind::over_limit));
}

BOOST_AUTO_TEST_CASE(the_bound_holds_for_any_parameters) {
    for (const std::size_t size : {0, 1, 50, 1023, 5000, 1'100'000}) {
        const std::string data = random_bytes(size) + "\xE1\xE9\xE6\xF6";
        BOOST_TEST(compress_bound(size) <= size + size / 1000 + 64);
        for (const model choice : all_models) {
            if (size > 5000 && choice != model::bytes)
                continue;
            std::string packed(compress_bound(data.size()), 0);
            packed.resize(
                compress(bytes_of(data), room_in(packed),
                         {.model = choice, .block_size = 7 + size / 1000, .segment_size = 4000}));
            BOOST_CHECK(unpack(packed) == data);
        }
    }
}

BOOST_AUTO_TEST_CASE(parameters_out_of_range_are_refused) {
    for (const params& bad :
         {params{.level = 0}, params{.level = 10}, params{.block_size = max_block_size + 1},
          params{.threads = max_threads + 1}, params{.segment_size = 0},
          params{.segment_size = max_segment_size + 1}, params{.model = static_cast<model>(9)}})
        BOOST_CHECK_THROW(encoder{bad}, std::invalid_argument);
}

BOOST_AUTO_TEST_CASE(any_split_of_input_and_output_gives_the_same_bytes) {
    const std::string data = mixed_data();
    random_source random(1);
    for (const model choice : all_models) {
        const params settings{.model = choice, .block_size = 3000, .segment_size = 50000};
        const std::string whole = pack(data, settings);
        for (const std::size_t most : {1, 40, 9000}) {
            encoder coder(settings);
            std::string packed;
            for (std::size_t at = 0, size = 0; at < data.size(); at += size)
                feed(coder, std::string_view(data).substr(at, size = 1 + random.below(most)),
                     then::more, packed, 1 + random.below(most));
            feed(coder, {}, then::finish, packed, 1);
            BOOST_CHECK(packed == whole);
            const outcome result = try_unpack(whole, {}, most);
            BOOST_CHECK(!result.failure && result.data == data);
        }
    }
}

BOOST_AUTO_TEST_CASE(an_encoder_starts_a_new_stream_after_finishing) {
    encoder coder;
    std::string packed;
    for (const char* const text : {"one\n", "", "two\n"})
        feed(coder, text, then::finish, packed);
    BOOST_CHECK(packed == pack("one\n") + pack("two\n"));
}

BOOST_AUTO_TEST_CASE(a_coder_that_is_reset_is_as_good_as_new) {
    const std::string data = mixed_data();
    for (const unsigned threads : {1U, 2U}) {
        const params settings{.level = 9, .threads = threads, .segment_size = 30'000};
        const std::string expected = pack(data, settings);
        encoder writer(settings);
        decoder reader(settings);
        std::string ignored;
        feed(writer, sample_log(log_style::csv, 3000), then::more, ignored);
        BOOST_CHECK_THROW(feed(reader, expected.substr(0, 9000), then::finish, ignored), error);
        writer.reset();
        reader.reset();
        std::string packed;
        std::string restored;
        feed(writer, data, then::finish, packed);
        feed(reader, packed, then::finish, restored);
        BOOST_CHECK(packed == expected && restored == data);
    }
}

BOOST_AUTO_TEST_CASE(output_can_be_taken_without_a_copy) {
    const std::string data = sample_log(20'000);
    const std::string packed = pack(data, {.block_size = 50'000, .segment_size = 300'000});
    for (const unsigned threads : {1U, 2U}) {
        decoder reader({.threads = threads});
        std::string restored;
        std::string_view rest = packed;
        for (progress made; !made.done; rest.remove_prefix(made.consumed)) {
            made = reader.decode(bytes_of(rest), {}, then::finish);
            const std::span<const std::byte> taken = reader.take_output();
            restored.append(reinterpret_cast<const char*>(taken.data()), taken.size());
        }
        BOOST_CHECK(restored == data && reader.take_output().empty());
    }
}

// Large blocks are read where they lie, so what surrounds them there must not matter.
BOOST_AUTO_TEST_CASE(large_blocks_are_the_same_from_any_memory) {
    const std::string data =
        sample_log(log_style::json, 3000) + awkward_numbers(9000) + sample_log(9000);
    const std::string whole = pack(data, {.block_size = 200'000});
    for (const unsigned threads : {1U, 2U}) {
        for (const std::size_t step : {7000, 200'001, 450'000}) {
            encoder coder({.block_size = 200'000, .threads = threads});
            std::string packed;
            for (std::size_t at = 0; at < data.size(); at += step)
                feed(coder, data.substr(at, step), then::more, packed);
            feed(coder, {}, then::finish, packed);
            BOOST_CHECK(packed == whole);
        }
    }
}

BOOST_AUTO_TEST_CASE(only_level_9_makes_long_segments_and_only_if_it_may) {
    const std::string data(max_segment_size + 1, 'x');
    const auto segments = [&](const params& settings) {
        return markers_in(pack(data, settings)).size() - 1;
    };
    BOOST_TEST(segments({.level = 8}) == 2);
    BOOST_TEST(segments({.level = 9}) == 1);
    BOOST_TEST(segments({.level = 9, .segment_size = max_segment_size - 1}) == 2);
    BOOST_TEST(segments({.level = 9, .long_segments = false}) == 2);
}

BOOST_AUTO_TEST_CASE(a_skewed_source_takes_less_than_huffmans_one_bit) {
    const std::string data = weighted_letters(300'000, {90, 5, 4, 1});
    for (const model choice : {model::automatic, model::bytes})
        BOOST_TEST(8.0 * static_cast<double>(pack(data, {.model = choice}).size()) < 0.8 * 300'000);
}

BOOST_AUTO_TEST_CASE(random_data_is_stored_and_a_run_costs_a_few_bytes) {
    for (const model choice : all_models) {
        for (const std::size_t size : {10, 900, 300'000})
            BOOST_TEST(pack(random_bytes(size), {.model = choice}).size() <=
                       size + size / 1000 + 48);
        const auto blocks = blocks_of(pack(std::string(100'000, 'x'), {.model = choice}));
        BOOST_TEST(
            (blocks.size() == 1 && blocks[0].kind == "run" && blocks[0].compressed_size <= 10));
    }
}

BOOST_AUTO_TEST_CASE(a_pair_is_rebuilt_only_when_that_pays) {
    const std::string data =
        weighted_letters(40'000, {50, 25, 20, 5}) + weighted_letters(40'000, {5, 20, 25, 50});
    std::vector<unsigned> built;
    for (const block_report& block :
         blocks_of(pack(data, {.model = model::bytes, .block_size = 10'000})))
        built.push_back(block.codes_built);
    BOOST_TEST(built == (std::vector<unsigned>{1, 0, 0, 0, 1, 0, 0, 0}),
               boost::test_tools::per_element());
}

BOOST_AUTO_TEST_CASE(a_block_that_ends_on_a_master_makes_the_next_start_in_t1) {
    std::vector<std::string> pieces;
    for (unsigned piece = 0; piece < 60; ++piece) {
        std::vector<unsigned> weights{3, 3, 3, 3, 3};
        weights[piece / 2 % 5] = 90;
        pieces.push_back(piece % 7 == 6
                             ? std::string(2000, 'r')
                             : weighted_letters(piece % 3 == 0 ? 700 : 9001, weights, piece));
    }
    for (const model choice : {model::bytes, model::lz, model::log}) {
        const std::string packed = pack_pieces(
            choice == model::log ? lines_of(sample_log(2000)) : pieces, {.model = choice});
        const auto blocks = blocks_of(packed);
        std::array<int, 2> carried{}; // into a standing pair, and into a new one
        for (std::size_t at = 1; at < blocks.size(); ++at) {
            BOOST_TEST(blocks[at].start_trees == blocks[at - 1].end_trees,
                       boost::test_tools::per_element());
            carried[blocks[at].codes_built != 0 ? 1 : 0] +=
                blocks[at].start_trees[choice == model::lz ? 1 : 0];
        }
        BOOST_TEST((carried[0] > 0 && carried[1] > 0));
        BOOST_CHECK(reference::decode(packed) == unpack(packed));
    }
}

BOOST_AUTO_TEST_CASE(codewords_stay_bounded_on_fibonacci_counts) {
    std::string data;
    for (std::size_t count = 1, before = 1, letter = 0; letter < 24;
         ++letter, count += std::exchange(before, count))
        data.append(count, static_cast<char>('A' + letter));
    const std::string packed =
        pack(data, {.model = model::bytes, .level = 9, .block_size = max_block_size});
    BOOST_TEST(blocks_of(packed).at(0).kind == "bytes");
    BOOST_CHECK(unpack(packed) == data);
}

BOOST_AUTO_TEST_CASE(every_kernel_variant_writes_and_reads_the_same_bytes) {
    const std::string data =
        mixed_data() + sample_log(log_style::logfmt, 1500) + pack(mixed_data());
    for (const model choice : all_models) {
        const params settings{.model = choice, .block_size = 20'000};
        const std::string expected = pack(data, settings);
        in_every_variant(
            [&] { BOOST_CHECK(pack(data, settings) == expected && unpack(expected) == data); });
    }
}

BOOST_AUTO_TEST_CASE(a_stream_may_pass_four_gibibytes) {
    const std::string zeros(std::size_t{1} << 20, 0);
    const std::string ending = sample_log(10);
    constexpr std::uint64_t blocks = 4100;
    encoder coder({.model = model::bytes, .block_size = zeros.size()});
    std::string packed;
    for (std::uint64_t block = 0; block < blocks; ++block)
        feed(coder, zeros, then::more, packed, 256);
    feed(coder, ending, then::finish, packed);

    decoder reader;
    std::string room(zeros.size(), 1);
    std::uint64_t total = 0;
    progress made;
    for (std::string_view rest = packed; !made.done;
         rest.remove_prefix(made.consumed), total += made.produced)
        made = reader.decode(bytes_of(rest), room_in(room), then::finish);
    BOOST_TEST(total == blocks * zeros.size() + ending.size());
    BOOST_TEST(room.substr(0, made.produced) == ending);
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
