// Checks against what others have made: their compressors, and real data.

#include <aifv/code.hpp>

#include "reference/decoder.hpp"
#include "unit/devices.hpp"
#include "unit/size_fixtures.hpp"

#include <zstd.h>

#include <cmath>
#include <iterator>
#include <sstream>

namespace aifv::test {
namespace {

/// Reference data that is not part of the project.
const std::filesystem::path shared_data = AIFV_SOURCE_DIR "/../shared/data";

boost::test_tools::assertion_result has_shared_data(boost::unit_test::test_unit_id /*unused*/) {
    boost::test_tools::assertion_result present(std::filesystem::exists(shared_data));
    present.message() << "../shared/data is absent";
    return present;
}

std::vector<std::string> shared_files(const std::string& folder) {
    std::vector<std::string> paths;
    for (const auto& entry : std::filesystem::directory_iterator(shared_data / folder))
        paths.push_back(entry.path().string());
    return paths;
}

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

BOOST_AUTO_TEST_SUITE(peers)

BOOST_AUTO_TEST_CASE(every_style_of_log_beats_zstd_at_its_best) {
    for (int style = 0; style < log_styles; ++style) {
        const std::string log = sample_log(static_cast<log_style>(style), 3000);
        BOOST_TEST(size_of(log) * 1.4 < zstd_size(log, 19), "style " << style);
        for (const std::string& variant : saved_otherwise(log))
            BOOST_TEST(size_of(variant) <= gzip_size(variant), "style " << style);
    }
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_AUTO_TEST_SUITE(real_data, *boost::unit_test::precondition(has_shared_data))

BOOST_AUTO_TEST_CASE(logs_meet_the_size_targets) {
    std::istringstream table(read_file(shared_data / "peer-sizes.tsv"));
    table.ignore(1000, '\n');
    double standard = 1;
    double best = 1;
    double logs = 0;
    for (std::string row; std::getline(table, row);) {
        std::istringstream fields(row);
        std::string name;
        std::array<double, 5> sizes{};
        auto& [original, zstd_19, xz_6, kanzi, delog] = sizes;
        fields >> name >> original >> zstd_19 >> xz_6 >> kanzi >> delog;
        if (!std::filesystem::exists(shared_data / "logs" / name))
            continue;
        const std::string log = read_file(shared_data / "logs" / name);
        const double ours = size_of(log);
        const double smallest = size_of(log, {.level = 9});
        BOOST_TEST(ours <= std::min(zstd_19, xz_6), name);
        BOOST_TEST(smallest <= 1.15 * std::min(kanzi, delog), name);
        for (const std::string& variant : saved_otherwise(log.substr(0, 300'000)))
            BOOST_TEST(size_of(variant) <= gzip_size(variant), name);
        standard *= zstd_19 / ours;
        best *= zstd_19 / smallest;
        ++logs;
    }
    BOOST_REQUIRE(logs > 0);
    BOOST_TEST(std::pow(standard, 1 / logs) >= 1.75);
    BOOST_TEST(std::pow(best, 1 / logs) >= 1.9);
}

BOOST_AUTO_TEST_CASE(other_files_are_no_larger_than_gzip_makes_them) {
    for (const std::string& path : shared_files("general"))
        BOOST_TEST(size_of(read_file(path)) <= gzip_size(read_file(path)), path);
}

BOOST_AUTO_TEST_CASE(matches_the_table_of_optimal_lengths) {
    std::istringstream table(read_file(shared_data / "optimal-lengths.tsv"));
    std::string list;
    std::getline(table, list);
    std::size_t rows = 0;
    for (double aifv = 0, huffman = 0; table >> list >> aifv >> huffman; ++rows) {
        std::ranges::replace(list, ',', ' ');
        std::istringstream numbers(list);
        const code built = build_code(
            std::vector<std::uint64_t>(std::istream_iterator<std::uint64_t>(numbers), {}));
        BOOST_CHECK_SMALL(built.average_length - aifv, 1e-8);
        BOOST_CHECK_SMALL(built.huffman_length - huffman, 1e-8);
    }
    BOOST_TEST((rows > 0 && table.eof()));
}

BOOST_AUTO_TEST_CASE(every_real_file_round_trips) {
    for (const char* const folder : {"logs", "general"})
        for (const std::string& path : shared_files(folder))
            expect_all_directions(read_file(path), {});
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
