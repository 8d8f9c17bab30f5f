#include <aifv/code.hpp>

#include "code/bounded_pair.hpp"
#include "code/optimal_pair.hpp"
#include "code/signature_table.hpp"
#include "support/plain_recurrences.hpp"
#include "unit/fixtures.hpp"

#include <iterator>
#include <numeric>
#include <set>
#include <sstream>

namespace aifv::test {
namespace {

using weights = std::vector<std::uint64_t>;
using tree = std::vector<std::optional<codeword>>;

weights random_weights(random_source& random, std::size_t count) {
    const std::size_t spread = 1 + random.below(40);
    weights drawn(count);
    for (std::uint64_t& weight : drawn)
        weight = 1 + random.below(std::size_t{2} << random.below(spread));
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
        BOOST_CHECK_SMALL(
            build_code(given).average_length - exhaustive_search(given).least_length(), 1e-9);
    }
}

BOOST_AUTO_TEST_CASE(one_table_gives_both_of_the_papers_optima) {
    random_source random(2);
    for (std::size_t round = 0; round < 100; ++round) {
        const weights given = random_weights(random, 3 + round % 22);
        const double total = std::accumulate(given.begin(), given.end(), 0.0);
        std::vector<double> shares;
        for (const std::uint64_t weight : given)
            shares.push_back(static_cast<double>(weight) / total);
        std::ranges::sort(shares, std::greater{});
        const double c = static_cast<double>(random.below(11)) / 10;
        const detail::shape_pair pair = detail::signature_table(shares).solve(c);
        for (const int which : {0, 1}) {
            double cost = -c * which;
            detail::for_each_codeword(pair[which],
                                      [&](std::size_t symbol, unsigned depth, bool master) {
                                          cost += shares[symbol] * (depth + (master ? c : 0));
                                      });
            BOOST_CHECK_SMALL(cost - plain_optimum(shares, c, which), 1e-9);
        }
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

BOOST_AUTO_TEST_CASE(the_corridor_stays_near_the_optimum_and_within_its_depth) {
    random_source random(4);
    double exact = 0;
    double found = 0;
    for (int round = 0; round < 100; ++round) {
        std::vector<std::uint32_t> counts(2 + random.skewed(150));
        const std::size_t steepness = random.below(3);
        for (std::size_t rank = 0; rank < counts.size(); ++rank)
            counts[rank] = static_cast<std::uint32_t>(
                8 + (500 + random.below(1000)) * 16 /
                        (steepness == 0 ? 16 : 1 + rank * (steepness == 1 ? 1 : rank)));
        std::ranges::sort(counts, std::greater{});
        const std::vector<double> reals(counts.begin(), counts.end());
        exact += detail::average_length(detail::optimal_pair(reals), reals);
        found += detail::average_length(
            detail::bounded_pair(counts, {20, detail::successor::same_code, 0}), reals);
        for (const detail::tree_shape& shape : detail::bounded_pair(counts, {8})) {
            std::size_t placed = 0;
            detail::for_each_codeword(
                shape, [&](std::size_t, unsigned depth, bool) { placed += depth <= 8 ? 1 : 0; });
            BOOST_TEST(placed == counts.size());
        }
    }
    BOOST_TEST(found >= exact - 1e-9);
    BOOST_TEST(found <= exact * 1.0005);
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_AUTO_TEST_SUITE(real_data)

BOOST_AUTO_TEST_CASE(matches_the_table_of_optimal_lengths) {
    std::istringstream table(read_file(shared_data / "optimal-lengths.tsv"));
    std::string list;
    std::getline(table, list);
    std::size_t rows = 0;
    for (double aifv = 0, huffman = 0; table >> list >> aifv >> huffman; ++rows) {
        std::ranges::replace(list, ',', ' ');
        std::istringstream numbers(list);
        const code built = build_code(weights(std::istream_iterator<std::uint64_t>(numbers), {}));
        BOOST_CHECK_SMALL(built.average_length - aifv, 1e-8);
        BOOST_CHECK_SMALL(built.huffman_length - huffman, 1e-8);
    }
    BOOST_TEST((rows > 0 && table.eof()));
}

BOOST_AUTO_TEST_SUITE_END()

} // namespace
} // namespace aifv::test
