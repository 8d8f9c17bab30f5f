#include "reference/decoder.hpp"
#include "unit/size_fixtures.hpp"

#include <cmath>

namespace aifv::test {
namespace {

BOOST_AUTO_TEST_SUITE(models)

BOOST_AUTO_TEST_CASE(odd_text_is_lossless) {
    const std::string log = sample_log(200);
    std::vector<std::string> inputs = saved_otherwise(log);
    inputs.insert(inputs.end(),
                  {with_line_end(log, "\r\n"), log.substr(0, log.size() - 1), "\xEF\xBB\xBF" + log,
                   log + "\xFF\xC0\x80 7\n" + log, std::string(3000, '\n') + "1",
                   log + std::string(40'000, '7') + log,
                   log + "-0 007 0x 0x0 00:00 0.0.0.0 256.1.1.1 "
                         "1234567890123456789012345678901234567890 aBcD12eF\n"});
    for (const model choice : all_models)
        for (const std::string& data : inputs)
            BOOST_CHECK(unpack(pack(data, {.model = choice})) == data);
}

BOOST_AUTO_TEST_CASE(random_mixes_decode_alike_here_and_by_the_specification) {
    for (std::uint64_t seed = 0; seed < 72; ++seed) {
        random_source random(seed);
        const std::string data =
            awkward_numbers(random.below(300), seed) + as_utf16(sample_log(random.skewed(200))) +
            random_bytes(random.skewed(3000), seed) +
            sample_log(static_cast<log_style>(seed / 4 % log_styles), random.below(300), seed);
        std::vector<std::string> pieces; // flushes fall in mid-line
        for (std::size_t at = 0, most = std::size_t{60} << random.below(12); at < data.size();
             at += pieces.back().size())
            pieces.push_back(data.substr(at, 1 + random.below(most)));
        const std::string packed = pack_pieces(pieces, {.model = all_models[seed % 4],
                                                        .level = static_cast<int>(1 + seed % 9),
                                                        .block_size = 100 + random.below(30'000)});
        BOOST_CHECK_MESSAGE(unpack(packed) == data && reference::decode(packed) == data,
                            "seed " << seed);
    }
}

BOOST_AUTO_TEST_CASE(numbers_that_drift_from_shape_to_shape_are_lossless) {
    for (std::uint64_t seed = 0; seed < 400; ++seed) {
        const std::string data = drifting_numbers(seed % 8 == 0 ? 600 : 80, seed);
        const std::string packed = pack(data, {.model = model::log,
                                               .level = static_cast<int>(1 + seed % 9),
                                               .block_size = seed % 5 == 0 ? 300U : 0U});
        BOOST_CHECK_MESSAGE(unpack(packed) == data && reference::decode(packed) == data,
                            "seed " << seed);
    }
    const std::string split_twice =
        "a 009544023725431284680808703587 b\na 78508053043696013840641460210 c\n" + sample_log(30);
    BOOST_CHECK(unpack(pack(split_twice)) == split_twice);
}

BOOST_AUTO_TEST_CASE(a_number_that_follows_from_others_costs_little) {
    constexpr std::size_t lines = 4000;
    const auto bits_a_line = [](relation how, int level) {
        const std::string data = related_numbers(how, lines);
        BOOST_CHECK(reference::decode(pack(data, {.level = level})) == data);
        return 8 * size_of(data, {.level = level}) / lines;
    };
    BOOST_TEST(bits_a_line(relation::none, 9) > 60);
    for (const int level : {6, 9}) {
        for (const relation how : {relation::near, relation::scaled_up, relation::scaled_down,
                                   relation::same_step, relation::total, relation::steady})
            BOOST_TEST(bits_a_line(how, level) < 35, "relation " << static_cast<int>(how));
        BOOST_TEST(bits_a_line(relation::multiple, level) < 47);
    }
    BOOST_TEST(bits_a_line(relation::by_key, 9) < 16);
    BOOST_TEST(bits_a_line(relation::by_piece, 9) < 46);
}

BOOST_AUTO_TEST_CASE(a_log_that_is_sent_again_costs_next_to_nothing) {
    for (int style = 0; style < log_styles; ++style) {
        const std::string log = sample_log(static_cast<log_style>(style), 4000);
        for (const std::string& once : {log, with_line_end(log, "\x01")}) {
            const std::size_t start = style % 2 * (log.find('\n', log.size() / 3) + 1);
            const std::string twice = once + once.substr(start);
            const params settings{.level = 1 + style};
            BOOST_TEST(size_of(twice, settings) < 1.05 * size_of(once, settings),
                       "style " << style);
            BOOST_CHECK(reference::decode(pack(twice, settings)) == twice);
        }
    }
}

BOOST_AUTO_TEST_CASE(data_without_structure_that_is_sent_again_costs_little) {
    for (const std::string& once : {weighted_letters(24'000, {9, 5, 4, 1}), random_bytes(24'000)})
        BOOST_TEST(size_of(once + once + once) < 1.3 * size_of(once));
}

BOOST_AUTO_TEST_CASE(a_hex_dump_goes_to_lz_and_the_log_after_it_does_not) {
    std::string data;
    for (std::size_t at = 0; const char byte : random_bytes(400'000)) {
        constexpr std::string_view digits = "0123456789abcdef";
        data += {digits[byte >> 4 & 15], digits[byte & 15], ++at % 16 == 0 ? '\n' : ' '};
    }
    const std::string packed = pack(data + sample_log(15'000), {.block_size = 200'000});
    const std::vector<block_report> blocks = blocks_of(packed);
    BOOST_TEST((blocks.at(3).kind != "log" && blocks.back().kind == "log"));
    BOOST_CHECK(unpack(packed).starts_with(data));
}

BOOST_AUTO_TEST_CASE(stretches_that_come_again_anywhere_are_lossless) {
    reference::coverage used;
    for (std::uint64_t seed = 0; seed < 24; ++seed) {
        random_source random(seed);
        std::string data = sample_log(static_cast<log_style>(seed % log_styles), 900, seed);
        data = seed % 3 == 0 ? with_line_end(data, "\x01") : data;
        for (int part = 0; part < 6; ++part) {
            const std::size_t start = random.below(data.size());
            for (std::size_t at = 0, size = random.below(150'000); at < size; ++at)
                data += data[start + at];
            data += part % 3 == 0 ? random_bytes(random.skewed(3000), seed) : sample_log(5);
        }
        const std::string packed = pack(data, {.block_size = 9000 + random.below(400'000)});
        BOOST_CHECK(unpack(packed) == data && reference::decode(packed, &used) == data);
    }
    BOOST_TEST((used.rules.contains("repeat 0") && used.rules.contains("repeat 1")));
}

BOOST_AUTO_TEST_CASE(the_fields_of_an_access_log_tell_each_other) {
    constexpr std::size_t lines = 20'000;
    const std::string log = visits(lines);
    reference::coverage used;
    for (const std::string& packed :
         {pack(log), pack_pieces(lines_of(log)), pack(log, {.level = 9})})
        BOOST_CHECK(unpack(packed) == log && reference::decode(packed, &used) == log);
    for (const char* const rule : {"word 194", "form 2", "value 41"})
        BOOST_TEST(used.rules.contains(rule), rule);
    // The visitor, the page and the time have about 16 bits between them.
    BOOST_TEST(8 * size_of(log) / lines < 24);
}

BOOST_AUTO_TEST_CASE(shuffled_keys_cost_little_more_than_their_order) {
    constexpr std::size_t lines = 2000;
    for (std::uint64_t seed = 0; seed < 4; ++seed) {
        const std::string shuffled = json_objects(key_order::shuffled, lines, seed);
        const double order_bits = 1 + std::lgamma(12 + 6 * static_cast<double>(seed)) / std::log(2);
        BOOST_TEST(size_of(shuffled) - size_of(json_objects(key_order::fixed, lines, seed)) <
                   (order_bits + 10) * lines / 8);
        BOOST_CHECK(reference::decode(pack_pieces(lines_of(shuffled))) == shuffled);
    }
}

BOOST_AUTO_TEST_CASE(broken_json_and_quotes_are_lossless) {
    for (std::uint64_t seed = 0; seed < 40; ++seed) {
        random_source random(seed);
        std::string data =
            seed % 4 == 0 ? visits(900, seed) : json_objects(key_order::shuffled, 200, seed);
        const std::string_view odd = seed % 5 == 0 ? "{}\1\2\3" : "{{{}}[]\",, :\\\n1";
        for (int edit = 0; edit < 300; ++edit)
            data.replace(data.size() / 3 + random.below(data.size() / 2), random.below(2),
                         1 + random.skewed(3), odd[random.below(odd.size())]);
        const std::string packed = pack(data, {.block_size = 2000 + random.below(200'000)});
        BOOST_CHECK_MESSAGE(unpack(packed) == data && reference::decode(packed) == data,
                            "seed " << seed);
    }
}

BOOST_AUTO_TEST_CASE(common_words_cost_less_than_others) {
    BOOST_TEST(size_of("Connection refused, RETRYING after timeout\n") + 12 <
               size_of("Pbaarpgvba ershfrq, ERGELVAT nsgre gvzrbhg\n"));
}

BOOST_AUTO_TEST_CASE(a_long_segment_forgets_its_text_in_time) {
    std::string data;
    for (std::uint64_t part = 0; data.size() < std::size_t{10} << 20; ++part)
        data += weighted_letters(12, std::vector<unsigned>(26, 1), part) + std::string(4000, '-') +
                " 7\n";
    const std::string packed = pack(data, {.level = 9});
    reference::coverage used;
    BOOST_CHECK(unpack(packed) == data && reference::decode(packed, &used) == data);
    BOOST_TEST(used.rules.contains("history emptied"));
}

BOOST_AUTO_TEST_CASE(whatever_ends_a_record_the_automatic_model_is_as_good_as_any) {
    for (int style = 0; style < log_styles; ++style) {
        std::string log = sample_log(static_cast<log_style>(style), 800);
        std::vector<std::string> inputs = saved_otherwise(log);
        inputs.insert(inputs.end(), {with_line_end(log, "\r\n"), with_line_end(log, "\x01"),
                                     with_line_end(log, ""), log + with_line_end(log, "\r")});
        std::erase_if(log, [](char byte) { return byte >= '0' && byte <= '9'; });
        inputs.push_back(log);
        for (const std::string& data : inputs)
            for (const model forced : {model::log, model::lz})
                BOOST_TEST(size_of(data) <= 1.03 * size_of(data, {.model = forced}),
                           "style " << style);
    }
}

BOOST_AUTO_TEST_CASE(running_out_of_shapes_is_lossless) {
    const std::string data = awkward_numbers(30'000);
    const std::string packed = pack(data, {.model = model::log});
    BOOST_TEST(blocks_of(packed).back().kind == "log");
    BOOST_CHECK(unpack(packed) == data && reference::decode(packed) == data);
}

BOOST_AUTO_TEST_CASE(a_million_templates_are_evicted_and_lossless) {
    const std::string data = distinct_lines(1'000'000);
    BOOST_TEST(size_of(data, {.model = model::log, .level = 1}) < static_cast<double>(data.size()));
}

BOOST_AUTO_TEST_CASE(one_line_of_a_hundred_megabytes_is_lossless) {
    const std::string part =
        "key=" + std::string(800, 'v') + with_line_end(sample_log(log_style::csv, 4), ";");
    std::string line;
    while (line.size() < 100'000'000)
        line += part;
    BOOST_TEST(size_of(line) < 1'000'000);
}

BOOST_AUTO_TEST_CASE(higher_levels_are_smaller) {
    const std::string data = sample_log(log_style::json, 2000);
    const auto at = [&](int level) { return size_of(data, {.model = model::lz, .level = level}); };
    BOOST_TEST((at(1) > at(6) && at(6) > at(9)));
    const std::string log =
        data + related_numbers(relation::same_step, 500) + related_numbers(relation::by_key, 3000);
    BOOST_TEST(
        (size_of(log, {.level = 1}) > size_of(log) && size_of(log) > size_of(log, {.level = 9})));
}

BOOST_AUTO_TEST_CASE(the_automatic_model_follows_the_data) {
    std::string kinds;
    const std::string noise = random_bytes(3000);
    for (const block_report& block : blocks_of(pack_pieces(
             {sample_log(300), noise + noise, random_bytes(9000, 2),
              weighted_letters(50'000, {40, 30, 20, 10}), sample_log(log_style::access, 300)})))
        kinds += block.kind + ' ';
    BOOST_TEST(kinds == "log lz stored bytes log ");
}

BOOST_AUTO_TEST_CASE(the_automatic_model_is_never_much_worse_than_another) {
    random_source random(1);
    std::string bits;
    std::string reads;
    for (int at = 1; at <= 100'000; ++at)
        bits += at % 200 == 0 ? '\n' : random.below(20) == 0 ? '1' : '0';
    for (int read = 0; read < 30; ++read) {
        reads += "@read" + std::to_string(read) + '\n';
        for (int at = 0; at < 2000; ++at)
            reads += "ACGT"[random.below(4)];
        reads += "\n+\n";
        for (int at = 0; at < 2000; ++at)
            reads += static_cast<char>('#' + random.below(20) + random.below(20));
        reads += '\n';
    }
    for (const std::string& data : {digit_matrix(20), digit_matrix(300), bits, reads})
        for (const std::size_t block_size : {0, 40'000}) {
            const std::string packed = pack(data, {.block_size = block_size});
            BOOST_CHECK(reference::decode(packed) == data);
            for (const model other : {model::bytes, model::lz, model::log})
                BOOST_TEST(static_cast<double>(packed.size()) <
                           1.05 * size_of(data, {.model = other, .block_size = block_size}));
        }
}

BOOST_AUTO_TEST_CASE(a_log_after_a_matrix_goes_back_to_the_log_model) {
    const std::string matrix = digit_matrix(400);
    std::string kinds;
    for (const block_report& block : blocks_of(
             pack_pieces({matrix.substr(0, 200'000), matrix.substr(200'000), sample_log(500)})))
        kinds += block.kind + ' ';
    BOOST_TEST(kinds == "lz lz log ");
}

BOOST_AUTO_TEST_CASE(a_log_after_other_data_gets_its_own_model_and_codes) {
    const std::string log = sample_log(log_style::access, 1500);
    const std::string matrix = digit_matrix(400).substr(0, 200'000);
    for (const std::string& before :
         {matrix, weighted_letters(200'000, std::vector(26, 1U)), sample_log(3000)}) {
        for (const int level : {1, 2, 6}) {
            const auto blocks = blocks_of(pack_pieces({before, log}, {.level = level}));
            BOOST_TEST(blocks.back().kind == "log");
            BOOST_TEST(static_cast<double>(blocks.back().compressed_size) <
                       1.1 * size_of(log, {.level = level}));
        }
    }
}

BOOST_AUTO_TEST_CASE(a_hole_before_or_after_a_log_costs_only_a_few_bytes) {
    const std::string log = sample_log(2000) + "the last line\n";
    for (const std::size_t size : {100'000, 1'500'000}) {
        const std::string hole(size, 0);
        for (const std::string& data : {hole + log, log + hole, hole + log + hole}) {
            const std::string packed = pack(data);
            BOOST_TEST(static_cast<double>(packed.size()) < size_of(log) + 100);
            BOOST_CHECK(reference::decode(packed) == data);
            BOOST_TEST(try_unpack(packed, {.match = {"last line"}}).data == "the last line\n");
        }
    }
}

BOOST_AUTO_TEST_CASE(history_and_codes_carry_across_flushes) {
    const auto blocks = blocks_of(pack_pieces(lines_of(sample_log(3000))));
    BOOST_REQUIRE(blocks.size() == 3000);
    std::uint64_t late_bytes = 0;
    for (const block_report& block : std::span(blocks).last(1000))
        late_bytes += block.compressed_size;
    BOOST_TEST(late_bytes < 14 * 1000);
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
