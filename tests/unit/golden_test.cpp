#include "reference/decoder.hpp"
#include "unit/fixtures.hpp"

#include <xxhash.h>

#include <sstream>

namespace aifv::test {
namespace {

const std::filesystem::path golden = AIFV_SOURCE_DIR "/tests/golden";

struct expectation {
    std::string name;
    std::size_t size = 0;
    std::uint64_t hash = 0;
    std::string failure; ///< "-", or the kind, a colon, and part of the cause.
};

std::vector<expectation> expectations() {
    std::istringstream table(read_file(golden / "expected.tsv"));
    std::vector<expectation> rows;
    expectation row;
    std::getline(table, row.name);
    while (std::getline(
        table >> row.name >> std::dec >> row.size >> std::hex >> row.hash >> std::ws, row.failure))
        rows.push_back(row);
    return rows;
}

BOOST_AUTO_TEST_SUITE(golden_files)

BOOST_AUTO_TEST_CASE(every_file_is_listed) {
    std::size_t files = 0;
    for (const auto& entry : std::filesystem::directory_iterator(golden))
        files += entry.path().extension() == ".aifv" ? 1 : 0;
    BOOST_TEST((files > 0 && files == expectations().size()));
}

BOOST_AUTO_TEST_CASE(each_decodes_or_fails_as_recorded) {
    for (const expectation& expected : expectations()) {
        BOOST_TEST_INFO_SCOPE(expected.name);
        const std::string file = read_file(golden / expected.name);
        const outcome result = try_unpack(file);
        BOOST_TEST(result.data.size() == expected.size);
        BOOST_TEST(XXH3_64bits(result.data.data(), result.data.size()) == expected.hash);
        if (expected.name.starts_with("good-")) {
            BOOST_TEST(result.message().empty());
            BOOST_CHECK(reference::decode(file) == result.data);
        } else {
            const std::size_t colon = expected.failure.find(':');
            BOOST_TEST((result.message().starts_with(expected.failure.substr(0, colon)) &&
                        mentions(result.message(), expected.failure.substr(colon + 1))),
                       result.message());
            BOOST_CHECK_THROW(reference::decode(file), std::exception);
        }
    }
}

// Release 1.0's log_file wrote it, with a helper that exited and two workers that logged.
BOOST_AUTO_TEST_CASE(recovery_reads_every_line_of_a_file_that_fork_has_spoilt) {
    const auto lines =
        lines_of(try_unpack(read_file(golden / "bad-forked.aifv"), {.recover = true}).data);
    BOOST_TEST((lines.size() == 100 && std::set(lines.begin(), lines.end()).size() == 100));
}

BOOST_AUTO_TEST_CASE(the_good_ones_cover_the_specification) {
    reference::coverage used;
    for (const expectation& expected : expectations())
        if (expected.name.starts_with("good-"))
            reference::decode(read_file(golden / expected.name), &used);

    const std::vector<std::pair<std::string, std::vector<int>>> ranges{
        {"role", {0, 1, 2}},
        {"kind", {0, 1, 2, 3, 4, 5, 6}},
        {"brief kind", {0, 3, 4, 5, 6}},
        {"source", {0, 3, 11, 28}},
        {"skeleton", {0, 1, 9, 10, 30}},
        {"run", {0, 1}},
        {"value", {0, 1, 2, 3, 10, 18, 19, 20, 38, 97, 138, 179, 220, 261, 302}},
        {"numeral", {0, 1, 2}},
        {"prefixed numeral", {1, 2}},
        {"style", {1, 10, 11, 12, 13}},
        {"word", {0, 64, 128, 192, 193}}};
    std::set<std::string> wanted{"masked", "eviction", "standing wide pair",
                                 "wide lane starts in T1", "symbols start in T1"};
    for (const auto& [name, firsts] : ranges)
        for (const int first : firsts)
            wanted.insert(name + ' ' + std::to_string(first));
    BOOST_TEST(used.rules == wanted, boost::test_tools::per_element());
}

BOOST_AUTO_TEST_CASE(the_specifications_example_is_a_real_stream) {
    const std::string page = read_file(AIFV_SOURCE_DIR "/docs/format.md");
    std::string file;
    for (const std::string& line : lines_of(page.substr(page.find("## A stream, bit by bit")))) {
        std::istringstream columns(line.starts_with("    ") ? line.substr(0, 53) : "");
        for (unsigned byte = 0; columns >> std::hex >> byte;)
            file += static_cast<char>(byte);
    }
    BOOST_CHECK(file == read_file(golden / "good-example.aifv"));
    BOOST_TEST(reference::decode(file) == "aaabaaacaaabaaaa");
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
