#include "model/lz/known_words.hpp"
#include "reference/decoder.hpp"
#include "unit/fixtures.hpp"

#include <xxhash.h>

#include <sstream>

namespace aifv::test {
namespace {

const std::array<std::filesystem::path, 4> folders{golden, golden / "version-2",
                                                   golden / "version-3", golden / "version-4"};

struct expectation {
    std::string name;
    std::size_t size = 0;
    std::uint64_t hash = 0;
    std::string failure; ///< "-", or the kind, a colon, and part of the cause.
};

std::vector<expectation> expectations(const std::filesystem::path& folder) {
    std::istringstream table(read_file(folder / "expected.tsv"));
    std::vector<expectation> rows;
    expectation row;
    std::getline(table, row.name);
    while (std::getline(
        table >> row.name >> std::dec >> row.size >> std::hex >> row.hash >> std::ws, row.failure))
        rows.push_back(row);
    return rows;
}

/// A file of version 4 has the dictionary of its own name, or else the common one.
std::string dictionary_for(const std::filesystem::path& file) {
    const std::filesystem::path own = std::filesystem::path(file).replace_extension(".dictionary");
    return file.parent_path() != folders[3]
               ? ""
               : read_file(std::filesystem::exists(own) ? own : folders[3] / "log.dictionary");
}

/// By the good files of a folder.
std::set<std::string> rules_used_in(const std::filesystem::path& folder) {
    reference::coverage used;
    for (const expectation& expected : expectations(folder))
        if (expected.name.starts_with("good-"))
            reference::decode(read_file(folder / expected.name), &used,
                              dictionary_for(folder / expected.name));
    return used.rules;
}

BOOST_AUTO_TEST_SUITE(golden_files)

BOOST_AUTO_TEST_CASE(every_file_is_listed) {
    for (const auto& folder : folders) {
        std::size_t files = 0;
        for (const auto& entry : std::filesystem::directory_iterator(folder))
            files += entry.path().extension() == ".aifv" ? 1 : 0;
        BOOST_TEST((files > 0 && files == expectations(folder).size()));
    }
}

BOOST_AUTO_TEST_CASE(each_decodes_or_fails_as_recorded) {
    for (const auto& folder : folders) {
        for (expectation expected : expectations(folder)) {
            BOOST_TEST_INFO_SCOPE((folder / expected.name).string());
            const std::string file = read_file(folder / expected.name);
            const std::string known = dictionary_for(folder / expected.name);
            const outcome result = try_unpack(
                file, {.dictionary = known.empty() ? dictionary() : dictionary(bytes_of(known))});
            BOOST_TEST(result.data.size() == expected.size);
            BOOST_TEST(XXH3_64bits(result.data.data(), result.data.size()) == expected.hash);
            if (expected.name.starts_with("good-")) {
                BOOST_TEST(result.message().empty());
                BOOST_CHECK(reference::decode(file, nullptr, known) == result.data);
                continue;
            }
            if (expected.name.starts_with("unsupported-") &&
                folder != folders.back()) // see the README
                expected.failure = "corrupt:a marker fails its check";
            const std::size_t colon = expected.failure.find(':');
            BOOST_TEST((result.message().starts_with(expected.failure.substr(0, colon)) &&
                        mentions(result.message(), expected.failure.substr(colon + 1))),
                       result.message());
            BOOST_CHECK_THROW(reference::decode(file, nullptr, known), std::exception);
        }
    }
}

BOOST_AUTO_TEST_CASE(a_golden_dictionary_still_serves_to_write_and_a_bad_one_is_refused) {
    int bad = 0;
    for (const auto& entry : std::filesystem::directory_iterator(folders[3])) {
        if (entry.path().extension() != ".dictionary")
            continue;
        BOOST_TEST_INFO_SCOPE(entry.path().string());
        const std::string known = read_file(entry.path());
        if (entry.path().filename().string().starts_with("bad-")) {
            ++bad;
            BOOST_CHECK_EXCEPTION(dictionary{bytes_of(known)}, error, of_kind(error_kind::corrupt));
            BOOST_CHECK_THROW(reference::decode(pack(""), nullptr, known), std::exception);
            continue;
        }
        const std::string data = sample_log(9) + visits(9) + awkward_numbers(9);
        BOOST_CHECK(reference::decode(pack(data, {.dictionary = dictionary(bytes_of(known))}),
                                      nullptr, known) == data);
    }
    BOOST_TEST(bad == 4);
}

// Release 1.0's log_file wrote it, with a helper that exited and two workers that logged.
BOOST_AUTO_TEST_CASE(recovery_reads_every_line_of_a_file_that_fork_has_spoilt) {
    const auto lines =
        lines_of(try_unpack(read_file(golden / "bad-forked.aifv"), {.recover = true}).data);
    BOOST_TEST((lines.size() == 100 && std::set(lines.begin(), lines.end()).size() == 100));
}

BOOST_AUTO_TEST_CASE(the_good_ones_cover_the_specification) {
    using ranges = std::vector<std::pair<std::string, std::vector<int>>>;
    std::set<std::string> wanted{"masked",
                                 "eviction",
                                 "plain",
                                 "standing pair for bytes",
                                 "a lane of bytes starts in T1",
                                 "lane 0 starts in T1"};
    const auto expect_of = [&](const std::filesystem::path& folder, const ranges& more) {
        for (const auto& [name, firsts] : more)
            for (const int first : firsts)
                wanted.insert(name + ' ' + std::to_string(first));
        BOOST_TEST(rules_used_in(folder) == wanted, boost::test_tools::per_element());
    };
    expect_of(folders[0], {{"role", {0, 1, 2}},
                           {"kind", {0, 1, 2, 3, 4, 5, 6}},
                           {"brief kind", {0, 3, 4, 5, 6}},
                           {"context", {57}},
                           {"text", {0, 256, 257}},
                           {"source", {0, 3, 11, 28}},
                           {"skeleton", {0, 1, 9, 10, 30}},
                           {"run", {0, 1}},
                           {"value", {0, 1, 2, 3, 10, 19, 20}},
                           {"difference", {0, 1, 2, 3, 4, 5}},
                           {"numeral", {0, 1, 2}},
                           {"flagged numeral", {1, 2}},
                           {"style", {1, 10, 11, 12, 13}},
                           {"word", {0, 64, 128, 192, 193}}});
    wanted.insert({"lane 1 starts in T1", "column kept", "history emptied"});
    expect_of(folders[1], {{"news", {0, 1, 2, 3}},
                           {"context", {511, 513, 560}},
                           {"text", {303, 310, 311, 312}},
                           {"value", {38}},
                           {"form", {0, 1, 2, 3}},
                           {"unit", {1, 2}},
                           {"exponent", {0, 9, 10}},
                           {"numeral", {3}},
                           {"flagged numeral", {0, 3}}});
    // Version 3 shares these rules with version 2, whose files have them.
    for (const char* const rule :
         {"brief kind 0", "brief kind 3", "brief kind 6", "context 511", "eviction",
          "history emptied", "lane 1 starts in T1", "masked", "news 1", "skeleton 30"})
        wanted.erase(rule);
    wanted.insert({"summary", "sorted keys", "file number"});
    expect_of(folders[2],
              {{"kind", {7}}, {"repeat", {0, 1}}, {"value", {40, 41}}, {"word", {194}}});

    const std::set<std::string> used = rules_used_in(folders[3]);
    for (const char* const rule :
         {"origin", "afresh", "back to the origin", "message", "message with a line feed",
          "message without a block", "dictionary kind 0", "dictionary kind 4", "dictionary kind 5",
          "dictionary kind 6", "role 1", "summary", "kind 7", "value 41", "word 194"})
        BOOST_TEST(used.contains(rule), rule);
}

BOOST_AUTO_TEST_CASE(the_specifications_examples_are_real_streams) {
    std::string file;
    for (const std::string& line :
         lines_of(read_file(AIFV_SOURCE_DIR "/docs/format/examples.md"))) {
        std::istringstream columns(line.starts_with("    ") ? line.substr(0, 53) : "");
        for (unsigned byte = 0; columns >> std::hex >> byte;)
            file += static_cast<char>(byte);
    }
    BOOST_CHECK(file == read_file(folders[1] / "good-example-log.aifv") +
                            read_file(folders[1] / "good-example-bytes.aifv"));
    BOOST_TEST(reference::decode(file) ==
               "retry 41 at 7:05\nretry 42 at 7:05\nretry 43 at 7:05\naaabaaacaaabaaaa");
}

BOOST_AUTO_TEST_CASE(the_known_words_are_those_that_the_specification_names) {
    std::string words;
    for (const detail::known_word& word : detail::known_words)
        words += word + std::string("\n");
    std::ostringstream hash;
    hash << std::hex << XXH3_64bits(words.data(), words.size());
    BOOST_TEST(mentions(read_file(AIFV_SOURCE_DIR "/docs/format/text.md"), '`' + hash.str() + '`'));
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
