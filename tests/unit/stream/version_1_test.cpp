// Files that release 1.0 wrote open by every route.

#include "unit/fixtures.hpp"

namespace aifv::test {
namespace {

struct old_files {
    /// Its six segments give threads three parts.
    std::string old = read_file(golden / "good-long-segments.aifv");
    std::string data = unpack(old);
    std::string fresh = sample_log(log_style::json, 4000);
    std::string joined = old + pack(fresh) + old;
};

std::string read_range(archive& file, byte_range range) {
    std::string part(static_cast<std::size_t>(range.end - range.start), 0);
    for (std::size_t done = 0; done < part.size();)
        done += file.read(range.start + done, room_in(part).subspan(done));
    return part;
}

BOOST_FIXTURE_TEST_SUITE(version_1, old_files)

BOOST_AUTO_TEST_CASE(threads_read_it_joined_with_version_2) {
    BOOST_REQUIRE((old[4] == 1 && markers_in(old).size() == 7));
    for (const unsigned threads : {1U, 3U})
        BOOST_CHECK(unpack(joined, {.threads = threads}) == data + fresh + data);
}

BOOST_AUTO_TEST_CASE(ranges_and_shares_read_it) {
    const std::string all = data + fresh + data;
    archive whole(access_to(joined));
    BOOST_TEST(whole.size() == all.size());
    BOOST_CHECK(read_range(whole, {700'000, 700'100}) == all.substr(700'000, 100));
    std::string shares;
    for (std::uint32_t k = 1; k <= 5; ++k)
        shares += read_range(whole, whole.share(k, 5));
    BOOST_CHECK(shares == all);
}

BOOST_AUTO_TEST_CASE(recovery_loses_only_the_damaged_segment) {
    const std::vector<std::size_t> markers = markers_in(old);
    joined[markers[1] + 60] ^= 1;
    const outcome result = try_unpack(joined, {.recover = true});
    BOOST_REQUIRE(result.gaps.size() == 1);
    const auto before = static_cast<std::size_t>(result.gaps[0].output_offset);
    const std::string all = data + fresh + data;
    BOOST_CHECK(all.starts_with(result.data.substr(0, before)) &&
                all.ends_with(result.data.substr(before)));
    BOOST_TEST(all.size() - result.data.size() <= 300'000);
}

BOOST_AUTO_TEST_CASE(a_stream_cannot_change_its_version) {
    const std::string empty = read_file(golden / "good-empty.aifv");
    BOOST_TEST(
        try_unpack(empty.substr(0, 10) + pack("").substr(10)).failed_as(error_kind::corrupt));
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
