#include "entropy/kernels.hpp"
#include "stream/format/framing.hpp"
#include "support/spans.hpp"
#include "unit/fixtures.hpp"

namespace aifv::test {
namespace {

struct mock_system : scratch_folder {
    void put(const std::string& path, const std::string& content) const {
        std::filesystem::create_directories((folder / path).parent_path());
        write_file(folder / path, content);
    }
    [[nodiscard]] unsigned quota() const { return detail::cpu_quota(folder.string()).value_or(0); }
};

BOOST_AUTO_TEST_SUITE(portability)

BOOST_FIXTURE_TEST_CASE(the_tightest_quota_of_the_unified_hierarchy_counts, mock_system) {
    BOOST_TEST(quota() == 0U);
    put("proc/self/mountinfo", "42 32 0:39 / /cg rw shared:9 - cgroup2 cgroup2 rw\n");
    put("proc/self/cgroup", "0::/slice/service\n");
    put("cg/slice/service/cpu.max", "max 100000\n");
    BOOST_TEST(quota() == 0U);
    put("cg/slice/cpu.max", "250000 100000\n");
    BOOST_TEST(quota() == 3U);
    put("cg/cpu.max", "50000 100000\n");
    BOOST_TEST(quota() == 1U);
}

BOOST_FIXTURE_TEST_CASE(a_container_of_the_first_version_sees_its_group_at_the_top, mock_system) {
    put("proc/self/mountinfo", "35 32 0:32 /box /set rw - cgroup cgroup rw,cpuset\n"
                               "33 32 0:30 /box /cg rw - cgroup cgroup rw,cpu,cpuacct\n");
    put("proc/self/cgroup", "3:cpuset:/box\n1:cpu,cpuacct:/box\n");
    put("cg/cpu.cfs_period_us", "100000\n");
    put("cg/cpu.cfs_quota_us", "-1\n");
    BOOST_TEST(quota() == 0U);
    put("cg/cpu.cfs_quota_us", "400000\n");
    BOOST_TEST(quota() == 4U);
}

BOOST_AUTO_TEST_CASE(every_variant_finds_a_marker_at_any_offset) {
    in_every_variant([&] {
        for (std::size_t at = 0; at + detail::magic.size() <= 600; ++at) {
            std::vector<std::uint8_t> data(600);
            std::ranges::copy(detail::magic, &data[at]);
            BOOST_REQUIRE_EQUAL(detail::find_magic(data), at);
            data[at + 1] = 0;
            BOOST_REQUIRE_EQUAL(detail::find_magic(data), data.size());
        }
    });
}

BOOST_AUTO_TEST_CASE(every_variant_marks_digits_and_delimiters) {
    const std::string text = random_bytes(6400);
    const std::array<std::uint8_t, 3> delimiters{'\n', 0, 0xFF};
    in_every_variant([&] {
        std::array<std::uint64_t, 100> marks{};
        detail::kernels().mark_stops(detail::as_view(bytes_of(text)).data(), marks.size(),
                                     delimiters.data(), delimiters.size(), marks.data());
        for (std::size_t at = 0; at < text.size(); ++at) {
            const auto byte = static_cast<std::uint8_t>(text[at]);
            BOOST_REQUIRE_EQUAL((marks[at / 64] >> at % 64 & 1) != 0,
                                (byte >= '0' && byte <= '9') ||
                                    std::ranges::count(delimiters, byte) != 0);
        }
    });
}

BOOST_AUTO_TEST_CASE(buffers_from_a_slab_never_overlap) {
    detail::slab_supply supply(1);
    const detail::slab_supply::scope from_slab(&supply);
    random_source random(1);
    std::vector<detail::large_vector<std::uint8_t>> buffers(24);
    buffers[0].resize(1 << 20); // starts the slab
    for (int change = 0; change < 300; ++change) {
        const std::size_t index = random.below(buffers.size());
        const auto mark = static_cast<std::uint8_t>(index);
        const std::vector<std::uint8_t> expected(buffers[index].size(), mark);
        BOOST_REQUIRE(expected.empty() ||
                      std::memcmp(buffers[index].data(), expected.data(), expected.size()) == 0);
        buffers[index] = detail::large_vector<std::uint8_t>(random.skewed(2 << 20));
        std::fill_n(buffers[index].data(), buffers[index].size(), mark);
    }
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
