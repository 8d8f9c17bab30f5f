#include <aifv/code.hpp>

#include "code/code_lengths.hpp"
#include "code/pair_builder.hpp"
#include "support/plain_recurrences.hpp"
#include "unit/fixtures.hpp"

#include <numeric>
#include <set>

namespace aifv::test {
namespace {

using weights = std::vector<std::uint64_t>;
using tree = std::vector<std::optional<codeword>>;

weights random_weights(random_source& random, std::size_t count) {
    const std::size_t spread = 1 + random.below(40);
    weights drawn(count);
    for (std::uint64_t& weight : drawn)
        weight = 1 + random.next() % (std::uint64_t{2} << random.below(spread));
    return drawn;
}

/// Only a master may be a prefix of another codeword, and "00" must follow it there.
bool is_valid(const tree& words, bool is_t1) {
    for (const auto& one : words) {
        if (one && is_t1 && !one->bits.starts_with('1') && !one->bits.starts_with("01"))
            return false;
        for (const auto& other : words)
            if (one && other && &one != &other && other->bits.starts_with(one->bits) &&
                !(one->master && other->bits.starts_with(one->bits + "00")))
                return false;
    }
    return true;
}

struct tree_cost {
    double length = 0;
    double masters = 0;
    auto operator<=>(const tree_cost&) const = default;
};

double long_run_length(tree_cost t0, tree_cost t1) {
    const double back = 1 - t1.masters;
    return (back * t0.length + t0.masters * t1.length) / (back + t0.masters);
}

tree_cost cost_of(const tree& words, const weights& given) {
    const double total = std::accumulate(given.begin(), given.end(), 0.0);
    tree_cost cost;
    for (std::size_t at = 0; at < given.size(); ++at) {
        const double share = static_cast<double>(given[at]) / total;
        cost.length += share * static_cast<double>(words[at].value().bits.size());
        cost.masters += words[at].value().master ? share : 0;
    }
    return cost;
}

/// Every tree there is, by trying each use of a node for each subset of the symbols.
class exhaustive_search {
public:
    explicit exhaustive_search(const weights& given)
        : shares_(std::size_t{1} << given.size()), trees_(shares_.size()) {
        const double total = std::accumulate(given.begin(), given.end(), 0.0);
        for (std::size_t set = 1; set < shares_.size(); ++set) {
            shares_[set] = shares_[set & (set - 1)] +
                           static_cast<double>(given[std::countr_zero(set)]) / total;
            if (std::has_single_bit(set))
                trees_[set].insert({0, 0});
            for (std::size_t part = (set - 1) & set; part != 0; part = (part - 1) & set) {
                join(trees_[set], part, set ^ part, 1);
                if (std::has_single_bit(part))
                    for (const tree_cost below : trees_[set ^ part])
                        trees_[set].insert({below.length + 2 * shares_[set ^ part],
                                            below.masters + shares_[part]});
            }
        }
    }

    [[nodiscard]] double least_length() const {
        const std::size_t all = shares_.size() - 1;
        std::set<tree_cost> second;
        for (std::size_t part = 1; part < all; ++part)
            join(second, part, all ^ part, 2);
        for (const tree_cost whole : trees_[all]) // with "01" unused
            second.insert({whole.length + 1, whole.masters});
        double least = 1e9;
        for (const tree_cost t0 : trees_[all])
            for (const tree_cost t1 : second)
                least = std::min(least, long_run_length(t0, t1));
        return least;
    }

private:
    void join(std::set<tree_cost>& into, std::size_t left, std::size_t right,
              double left_depth) const {
        for (const tree_cost one : trees_[left])
            for (const tree_cost other : trees_[right])
                into.insert(
                    {one.length + left_depth * shares_[left] + other.length + shares_[right],
                     one.masters + other.masters});
    }

    std::vector<double> shares_;
    std::vector<std::set<tree_cost>> trees_;
};

BOOST_AUTO_TEST_SUITE(code_builder)

BOOST_AUTO_TEST_CASE(matches_exhaustive_search) {
    random_source random(1);
    for (std::size_t round = 0; round < 40; ++round) {
        const weights given = random_weights(random, 2 + round % 4);
        const double least = exhaustive_search(given).least_length();
        in_every_variant(
            [&] { BOOST_CHECK_SMALL(build_code(given).average_length - least, 1e-9); });
    }
}

// Flat weights and ties are where the bounds are loosest.
BOOST_AUTO_TEST_CASE(skipping_signatures_loses_neither_of_the_papers_optima) {
    random_source random(2);
    detail::signature_table table;
    for (std::size_t round = 0; round < 400; ++round) {
        weights given = random_weights(random, 3 + round % 26);
        for (std::uint64_t& weight : given)
            weight = round % 3 == 0 ? 1 + random.below(1 + round % 20) : weight;
        std::ranges::sort(given, std::greater{});
        const double total = std::accumulate(given.begin(), given.end(), 0.0);
        std::vector<double> shares;
        for (const std::uint64_t weight : given)
            shares.push_back(static_cast<double>(weight) / total);
        const std::uint64_t sixteenths = random.below(17);
        const double c = static_cast<double>(sixteenths) / 16;
        const int least_depth = static_cast<int>(std::bit_width((4 * given.size() - 1) / 3));
        const int depth = round % 2 == 0 ? detail::no_depth_limit
                                         : least_depth + static_cast<int>(random.skewed(4));
        const std::array least{plain_optimum(shares, c, 0, depth),
                               plain_optimum(shares, c, 1, depth)};

        std::vector<detail::cost> scaled;
        detail::scale_weights(given, scaled);
        in_every_variant([&] {
            detail::shape_pair pair;
            table.solve(scaled, sixteenths * detail::whole_bit / 16, depth, pair);
            for (const std::size_t which : {0U, 1U}) {
                const auto sums = detail::sum_up<double>(pair[which], shares);
                BOOST_CHECK_SMALL(sums.length + c * (sums.masters - static_cast<double>(which)) -
                                      least[which],
                                  1e-9);
                BOOST_TEST(std::ssize(pair[which]) <= depth + 1);
            }
        });
    }
}

BOOST_AUTO_TEST_CASE(every_variant_breaks_ties_alike) {
    random_source random(4);
    for (int round = 0; round < 30; ++round) {
        weights given(2 + random.below(250));
        for (std::uint64_t& weight : given)
            weight = 1 + random.skewed(9);
        const code usual = build_code(given);
        in_every_variant([&] {
            const code built = build_code(given);
            for (std::size_t at = 0; at < given.size(); ++at)
                BOOST_REQUIRE(built.t0[at].value().bits == usual.t0[at].value().bits &&
                              built.t1[at].value().bits == usual.t1[at].value().bits);
        });
    }
}

BOOST_AUTO_TEST_CASE(trees_are_valid_and_lengths_are_bounded) {
    random_source random(3);
    for (std::size_t round = 0; round < 300; ++round) {
        const weights given = random_weights(random, round < 2 ? 256 : 2 + random.skewed(80));
        const code built = build_code(given);
        BOOST_TEST((is_valid(built.t0, false) && is_valid(built.t1, true)));
        BOOST_CHECK_SMALL(built.average_length -
                              long_run_length(cost_of(built.t0, given), cost_of(built.t1, given)),
                          1e-9);
        BOOST_TEST(built.entropy <= built.average_length + 1e-9);
        BOOST_TEST(built.average_length <= built.huffman_length + 1e-9);
        BOOST_TEST(built.average_length - built.entropy <= 0.5 + 1e-9);
    }
}

BOOST_AUTO_TEST_CASE(edge_cases_have_their_known_lengths) {
    constexpr std::uint64_t huge = 1'000'000'000'000;
    const std::vector<std::pair<weights, double>> cases{{{7}, 0},
                                                        {{0, 7, 0}, 0},
                                                        {{1, 1}, 1},
                                                        {{huge, 1}, 0.5},
                                                        {{huge, huge, huge, huge}, 2},
                                                        {{~0ULL, ~0ULL}, 1},
                                                        {{1, 0, 1, 1}, 5.0 / 3},
                                                        {{50, 25, 20, 5}, 76.0 / 45},
                                                        {weights(64, 3), 6}};
    for (const auto& [given, length] : cases) {
        const code built = build_code(given);
        BOOST_CHECK_SMALL(built.average_length - length, 1e-9);
        BOOST_TEST((is_valid(built.t0, false) && is_valid(built.t1, true)));
        for (std::size_t at = 0; at < given.size(); ++at)
            BOOST_TEST((built.t0[at].has_value() == (given[at] != 0) &&
                        built.t1[at].has_value() == (given[at] != 0)));
    }
    for (const weights& refused : {weights{}, weights{0, 0}, weights(max_code_symbols + 1, 1)})
        BOOST_CHECK_THROW(build_code(refused), std::invalid_argument);
}

BOOST_AUTO_TEST_CASE(a_depth_limit_that_does_not_bind_changes_no_length) {
    random_source random(5);
    for (int round = 0; round < 50; ++round) {
        weights given(2 + random.below(255));
        for (std::uint64_t& weight : given)
            weight = 300 + random.skewed(1000);
        std::ranges::sort(given, std::greater{});
        const std::vector<double> reals(given.begin(), given.end());
        BOOST_CHECK_SMALL(
            detail::average_length(
                detail::pair_builder().build(given, 11, detail::successor::same_code), reals) -
                build_code(given).average_length,
            1e-9);
    }
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
