#include <aifv/range_source.hpp>

#include "unit/fixtures.hpp"

#include <cstring>
#include <sstream>

namespace aifv::test {
namespace {

std::string read_all(range_source source) {
    std::string data;
    std::array<char, 3000> chunk{};
    for (std::streamsize size = 0; (size = source.read(chunk.data(), chunk.size())) > 0;)
        data.append(chunk.data(), static_cast<std::size_t>(size));
    return data;
}

std::string range_of(const std::string& packed, byte_range range) {
    std::istringstream file(packed);
    return read_all(range_source(file, range));
}

struct several_streams {
    const params small{.block_size = 4000, .segment_size = 12'000};
    const std::string one = sample_log(1500);
    const std::string two = sample_log(log_style::json, 700) + "no line end";
    const std::string data = one + two;
    const std::string packed = pack("") + pack(one, small) + pack("") + pack(two, small) + pack("");
};

BOOST_FIXTURE_TEST_SUITE(archives, several_streams)

BOOST_AUTO_TEST_CASE(any_range_is_that_part_of_the_data) {
    random_source random(1);
    std::vector<byte_range> ranges{{},
                                   {0, 0},
                                   {one.size(), one.size() + 1},
                                   {one.size() - 1, one.size() + 1},
                                   {data.size()},
                                   {data.size() + 5}};
    for (int round = 0; round < 100; ++round) {
        const std::size_t start = random.below(data.size());
        ranges.push_back({start, start + random.skewed(40'000)});
    }
    for (const byte_range range : ranges)
        BOOST_CHECK(
            range_of(packed, range) ==
            data.substr(std::min<std::size_t>(range.start, data.size()), range.end - range.start));
    BOOST_CHECK_THROW(range_of(packed, {5, 4}), std::invalid_argument);
}

BOOST_AUTO_TEST_CASE(a_range_reads_little_of_a_large_file) {
    const std::string noise = random_bytes(20'000'000);
    const std::string large = pack(noise, {.model = model::bytes, .segment_size = 20'000});
    std::size_t fetched = 0;
    archive reader({large.size(), [&](std::uint64_t offset, std::span<std::byte> out) {
                        fetched += out.size();
                        std::memcpy(out.data(), &large.at(offset), out.size());
                    }});
    BOOST_TEST(reader.size() == noise.size());
    for (const std::size_t offset : {15'000'000, 3'000'000}) {
        std::string part(100, 0);
        BOOST_CHECK(reader.read(offset, room_in(part)) == 100 && part == noise.substr(offset, 100));
    }
    BOOST_TEST(fetched < large.size() / 10);
}

BOOST_AUTO_TEST_CASE(damage_matters_only_inside_the_range) {
    std::string damaged = packed;
    damaged[markers_in(packed)[3] + 100] ^= 1;
    BOOST_CHECK(range_of(damaged, {0, 5000}) == data.substr(0, 5000));
    BOOST_CHECK(range_of(damaged, {50'000}) == data.substr(50'000));
    BOOST_CHECK_EXCEPTION(range_of(damaged, {0, 50'000}), error, of_kind(error_kind::corrupt));

    const std::string growing = packed.substr(0, packed.size() - 300);
    BOOST_CHECK(range_of(growing, {100'000, 110'000}) == data.substr(100'000, 10'000));
    BOOST_CHECK_EXCEPTION(range_of(growing, {100'000}), error, of_kind(error_kind::truncated));
    BOOST_CHECK_THROW(range_of(growing + packed, {data.size() + 10}),
                      error); // its offset is unknown
    BOOST_CHECK_EXCEPTION(range_of("plain text", {}), error, of_kind(error_kind::not_aifv));
    BOOST_CHECK_EXCEPTION(range_of("", {}), error, of_kind(error_kind::not_aifv));
}

BOOST_AUTO_TEST_CASE(shares_are_whole_lines_and_join_to_the_data) {
    for (const std::string& original : {data, std::string(), std::string(30'000, 'x') + "\ny\n"}) {
        std::istringstream file(original == data ? packed : pack(original, small));
        for (const std::uint32_t count : {1, 2, 7, 50}) {
            std::string joined;
            for (std::uint32_t k = 1; k <= count; ++k) {
                const std::string share = read_all(range_source::share(file, k, count));
                BOOST_CHECK(share.empty() || joined.empty() || joined.ends_with('\n'));
                BOOST_CHECK(original != data || share.size() < data.size() / count + 200);
                joined += share;
            }
            BOOST_CHECK(joined == original);
        }
        BOOST_CHECK_THROW(range_source::share(file, 3, 2), std::invalid_argument);
    }
}

BOOST_AUTO_TEST_CASE(the_limit_binds_what_is_read_and_what_recovery_skips) {
    std::istringstream file(packed);
    BOOST_CHECK(read_all(range_source(file, {50'000, 51'000}, {.max_output = 1000})) ==
                data.substr(50'000, 1000));
    BOOST_CHECK_EXCEPTION(read_all(range_source(file, {50'000, 51'001}, {.max_output = 1000})),
                          error, of_kind(error_kind::over_limit));

    const std::string zeros = pack(std::string(5 * max_segment_size, 0));
    BOOST_TEST(archive(access_to(zeros), {.max_output = 10}).size() == 5 * max_segment_size);
    BOOST_CHECK_EXCEPTION(archive(access_to(zeros), {.recover = true, .max_output = 10}).size(),
                          error, of_kind(error_kind::over_limit));
}

BOOST_AUTO_TEST_CASE(mending_reads_only_the_end) {
    const std::string torn =
        pack(random_bytes(5'000'000), {.model = model::bytes, .segment_size = 20'000})
            .substr(0, 4'900'000);
    std::size_t fetched = 0;
    const mend_plan plan =
        plan_mend({torn.size(), [&](std::uint64_t offset, std::span<std::byte> out) {
                       fetched += out.size();
                       std::memcpy(out.data(), &torn.at(offset), out.size());
                   }});
    BOOST_TEST(fetched < 200'000U);
    BOOST_TEST((!plan.drops_damage && !plan.ending.empty() && plan.keep > torn.size() - 20'100));
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
