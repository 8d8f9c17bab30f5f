#include "entropy/lanes_decoder.hpp"
#include "entropy/lanes_encoder.hpp"
#include "query/lines.hpp"
#include "reference/decoder.hpp"
#include "unit/fixtures.hpp"

namespace aifv::test {
namespace {

/// Every variant writes the same stream and reads it, and so does the reference decoder.
void check_lanes(const std::string& data, std::size_t block_size) {
    std::optional<std::string> first;
    in_every_variant([&] {
        const std::string packed = pack(data, {.model = model::bytes, .block_size = block_size});
        BOOST_REQUIRE(packed == first.value_or(packed));
        BOOST_REQUIRE(unpack(packed) == data);
        first = packed;
    });
    BOOST_REQUIRE(reference::decode(first.value_or("")) == data);
}

BOOST_AUTO_TEST_SUITE(lanes)

BOOST_AUTO_TEST_CASE(every_kernel_counts_any_bytes) {
    random_source random(1);
    detail::couple_counts couples{};
    for (int source = 0; source < 40; ++source) {
        const std::string text = source % 4 == 0 ? sample_log(log_style::json, 300) + "\xC3\xA9"
                                                 : drawn_bytes(2 + random.below(70'000), random);
        const detail::byte_view bytes = detail::view_of(text);
        detail::byte_counts expected{};
        for (const std::uint8_t byte : bytes)
            ++expected[byte];
        in_every_variant([&] {
            using namespace detail;
            BOOST_REQUIRE(count_bytes(bytes) == expected);
            BOOST_REQUIRE(byte_counter().count(bytes) == expected);
            byte_counts counts{};
            AIFV_ACTIVE_VARIANT(count_couples)(bytes.data(), bytes.size(), couples, counts.data());
            BOOST_REQUIRE(std::exchange(counts, {}) == expected);
            const heavy_bytes heavy{{0, 1, 2, 3, '"', 255}};
            AIFV_ACTIVE_VARIANT(count_heavy)(bytes.data(), bytes.size(), heavy, counts.data());
            BOOST_REQUIRE(counts == expected);
        });
    }
}

BOOST_AUTO_TEST_CASE(every_variant_writes_the_same_lanes_at_any_size) {
    // A vector loop takes 256 bytes at a time. Most bytes are zero, so the others get the longest
    // codewords, and the trees change often.
    std::string text = random_bytes(6000);
    for (std::size_t at = 300; at < text.size(); ++at)
        text[at] = text[at] % 8 == 0 ? text[at] : '\0';
    for (std::size_t size = 5600; size < 5900; ++size) {
        const detail::byte_view block = detail::view_of(text).first(size);
        const detail::lane_trees start{0, 1, 1, 0, 1, 0, 0, 1};
        std::optional<std::vector<std::uint8_t>> first;
        in_every_variant([&] {
            detail::lane_trees written = start;
            detail::byte_buffer payload;
            BOOST_REQUIRE(detail::lanes_encoder().encode(block, detail::count_bytes(block), size,
                                                         written, payload));
            std::memset(payload.prepare(8), 0, 8);
            detail::lane_trees read = start;
            std::vector<std::uint8_t> decoded(size);
            detail::lanes_decoder().decode(payload.view(), decoded, read, nullptr);
            BOOST_REQUIRE(std::ranges::equal(decoded, block) && read == written);
            if (!first)
                first.emplace(payload.view().begin(), payload.view().end());
            BOOST_REQUIRE(std::ranges::equal(*first, payload.view()));
        });
    }
}

BOOST_AUTO_TEST_CASE(sources_of_any_skew_come_back) {
    random_source random(2);
    for (int source = 0; source < 24; ++source) {
        BOOST_TEST_INFO_SCOPE("source " << source);
        const std::size_t block_size = (std::size_t{3'000} << source % 7) + random.below(1'000);
        check_lanes(drawn_bytes(2 * block_size + random.below(2'000), random), block_size);
    }
}

BOOST_AUTO_TEST_CASE(lanes_may_differ_as_much_as_they_can) {
    // One lane has the longest codewords, while others take less than a bit a symbol.
    for (const std::size_t lane : {0, 3, 7}) {
        std::string data(140'000, 'a');
        const std::string noise = random_bytes(data.size() / 8);
        for (std::size_t at = lane; at < data.size(); at += 8)
            data[at] = noise[at / 8];
        check_lanes(data, 70'000);
    }
}

BOOST_AUTO_TEST_CASE(long_codewords_in_a_row_overflow_no_word) {
    std::string data(100'000, 'a');
    const std::string noise = random_bytes(3'000);
    std::ranges::transform(noise, data.begin() + 50'000, [](char any) { return any & 63; });
    check_lanes(data, data.size());
}

BOOST_AUTO_TEST_CASE(a_block_may_end_anywhere_in_a_batch) {
    random_source random(3);
    std::string data(17'500, 0);
    for (char& byte : data)
        byte = static_cast<char>(random.skewed(1 + random.skewed(30)));
    for (std::size_t size = 16'384; size < data.size(); size += size < 16'400 ? 1 : 61)
        check_lanes(data.substr(0, size), size);
}

BOOST_AUTO_TEST_CASE(a_block_that_is_not_kept_leaves_the_standing_pair_in_use) {
    const std::string kept = sample_log(log_style::csv, 2'000);
    const std::string dropped = sample_log(log_style::json, 1'000);
    const auto second_payload = [&](bool tries_another) {
        detail::lanes_encoder coder;
        detail::lane_trees trees{};
        detail::byte_buffer out;
        const auto encode = [&](const std::string& text, std::size_t limit) {
            out.clear();
            return coder.encode(detail::view_of(text), coder.count(detail::view_of(text)), limit,
                                trees, out);
        };
        if (tries_another) { // to learn the limit that only just fails
            BOOST_REQUIRE(encode(dropped, dropped.size()));
            coder.reset();
            trees = {};
        }
        const std::size_t too_tight = out.size() - 16;
        BOOST_REQUIRE(encode(kept, kept.size()));
        BOOST_REQUIRE(!tries_another || !encode(dropped, too_tight));
        BOOST_REQUIRE(encode(kept, kept.size()));
        return std::vector(out.view().begin(), out.view().end());
    };
    BOOST_TEST((second_payload(true) == second_payload(false)));
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
