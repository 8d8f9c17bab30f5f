#include "reference/decoder.hpp"
#include "unit/fixtures.hpp"

#include <zstd.h>

#include <cmath>

namespace aifv::test {
namespace {

double zstd_size(const std::string& data, int level) {
    std::string out(ZSTD_compressBound(data.size()), 0);
    return static_cast<double>(
        ZSTD_compress(out.data(), out.size(), data.data(), data.size(), level));
}

double gzip_size(const std::string& data) {
    const scratch_folder scratch;
    write_file(scratch.folder / "data", data);
    const std::string path = scratch.folder / "data";
    BOOST_REQUIRE(std::system(("gzip -6 -n '" + path + "'").c_str()) == 0);
    return static_cast<double>(std::filesystem::file_size(path + ".gz"));
}

double size_of(const std::string& data, const params& settings = {}) {
    const std::string packed = pack(data, settings);
    BOOST_CHECK(unpack(packed) == data);
    return static_cast<double>(packed.size());
}

std::string with_line_end(const std::string& log, std::string_view ending) {
    std::string changed;
    for (const char byte : log)
        changed += byte == '\n' ? ending : byte == '\r' ? "" : std::string_view(&byte, 1);
    return changed;
}

std::vector<std::string> saved_otherwise(const std::string& log) {
    return {as_utf16(log), as_utf16(log).substr(1), with_line_end(log, "\r"),
            with_line_end(log, {"\0", 1}), with_line_end(log, " ")};
}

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

BOOST_AUTO_TEST_CASE(every_style_of_log_beats_zstd_at_its_best) {
    for (int style = 0; style < log_styles; ++style) {
        const std::string log = sample_log(static_cast<log_style>(style), 3000);
        BOOST_TEST(size_of(log) * 1.4 < zstd_size(log, 19), "style " << style);
        for (const std::string& variant : saved_otherwise(log))
            BOOST_TEST(size_of(variant) <= gzip_size(variant), "style " << style);
    }
}

BOOST_AUTO_TEST_CASE(higher_levels_are_smaller) {
    const std::string data = sample_log(log_style::json, 2000);
    const auto at = [&](int level) { return size_of(data, {.model = model::lz, .level = level}); };
    BOOST_TEST((at(1) > at(6) && at(6) > at(9)));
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

BOOST_AUTO_TEST_CASE(history_and_codes_carry_across_flushes) {
    const auto blocks = blocks_of(pack_pieces(lines_of(sample_log(3000))));
    BOOST_REQUIRE(blocks.size() == 3000);
    std::uint64_t late_bytes = 0;
    for (const block_report& block : std::span(blocks).last(1000))
        late_bytes += block.compressed_size;
    BOOST_TEST(late_bytes < 14 * 1000);
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_AUTO_TEST_SUITE(real_data, *boost::unit_test::precondition(has_shared_data))

BOOST_AUTO_TEST_CASE(logs_meet_the_size_targets) {
    const auto paths = shared_files("logs");
    double standard = 1;
    double best = 1;
    for (const std::string& path : paths) {
        const std::string log = read_file(path);
        const double peer = zstd_size(log, 19);
        const double ours = size_of(log);
        standard *= peer / ours;
        best *= peer / size_of(log, {.level = 9});
        BOOST_TEST(ours <= zstd_size(log, 3), path);
        for (const std::string& variant : saved_otherwise(log))
            BOOST_TEST(size_of(variant) <= gzip_size(variant), path);
    }
    BOOST_TEST(std::pow(standard, 1 / static_cast<double>(paths.size())) >= 1.4);
    BOOST_TEST(std::pow(best, 1 / static_cast<double>(paths.size())) >= 1.55);
}

BOOST_AUTO_TEST_CASE(other_files_are_no_larger_than_gzip_makes_them) {
    for (const std::string& path : shared_files("general"))
        BOOST_TEST(size_of(read_file(path)) <= gzip_size(read_file(path)), path);
}

BOOST_AUTO_TEST_CASE(the_reference_decoder_reads_real_files) {
    for (const char* const folder : {"logs", "general"}) {
        for (const std::string& path : shared_files(folder)) {
            const std::string data = read_file(path).substr(0, 300'000);
            BOOST_CHECK_MESSAGE(reference::decode(pack(data)) == data, path);
        }
    }
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
