#include "model/log/encode/ranking_index.hpp"
#include "unit/fixtures.hpp"

namespace aifv::test {
namespace {

BOOST_AUTO_TEST_SUITE(rankings)

BOOST_AUTO_TEST_CASE(both_directions_agree_with_a_plain_list) {
    // The last has more values than a ranking can name.
    for (const std::size_t values : {5, 200, 9000}) {
        random_source random(values);
        std::vector<detail::value> plain; // the front is last
        detail::ranking written;
        detail::ranking read;
        detail::ranking_index index;
        written.clear();
        read.clear();
        index.rebuild(written);
        for (int step = 0; step < 25'000; ++step) {
            const detail::value wanted = random.skewed(values);
            const detail::value* const front = plain.data() + plain.size();
            const std::size_t size = std::min<std::size_t>(plain.size(), detail::max_rank);
            unsigned rank = 0;
            while (rank < size && *(front - 1 - rank) != wanted)
                ++rank;
            // Some symbols add a value without a search, so it can be there twice.
            const bool is_searched = random.below(16) != 0;
            if (is_searched)
                BOOST_REQUIRE_EQUAL(index.promote(written, wanted),
                                    rank < size ? rank : detail::max_rank);
            if (is_searched && rank < size) {
                BOOST_REQUIRE_EQUAL(read.promote(rank), wanted);
                plain.erase(plain.end() - 1 - rank);
            } else {
                index.add(written, wanted);
                read.add(wanted);
            }
            plain.push_back(wanted);
        }
        BOOST_TEST(read.size() == std::min<std::size_t>(plain.size(), detail::max_rank));
    }
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
