#include <aifv/code.hpp>

#include "code/code_lengths.hpp"
#include "code/pair_builder.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>

namespace aifv {
namespace {

/// The codewords of a shape, heaviest symbol first.
std::vector<codeword> spell(const detail::tree_shape& shape, std::size_t tree) {
    std::vector<std::vector<std::string>> nodes(shape.size() + 2);
    if (tree == 0) {
        nodes[0] = {""};
    } else {
        nodes[1] = {"1"};
        nodes[2] = {"01"};
    }
    std::vector<codeword> words;
    for (std::size_t depth = 0; depth < shape.size(); ++depth) {
        std::ranges::sort(nodes[depth]);
        detail::expansion left = shape[depth];
        for (const std::string& node : nodes[depth]) {
            if (left.leaves-- > 0) {
                words.push_back({node, false});
            } else if (left.masters-- > 0) {
                words.push_back({node, true});
                nodes[depth + 2].push_back(node + "00");
            } else {
                nodes[depth + 1].push_back(node + "0");
                nodes[depth + 1].push_back(node + "1");
            }
        }
    }
    return words;
}

} // namespace

code build_code(std::span<const std::uint64_t> weights) {
    std::vector<std::size_t> order;
    for (std::size_t symbol = 0; symbol < weights.size(); ++symbol)
        if (weights[symbol] != 0)
            order.push_back(symbol);
    if (order.empty())
        throw std::invalid_argument("a code needs at least one weight above zero");
    if (order.size() > max_code_symbols)
        throw std::invalid_argument("a code takes at most " + std::to_string(max_code_symbols) +
                                    " weights above zero, not " + std::to_string(order.size()));
    std::ranges::stable_sort(order, std::greater{}, [&](std::size_t at) { return weights[at]; });

    std::vector<std::uint64_t> exact(order.size());
    std::ranges::transform(order, exact.begin(), [&](std::size_t at) { return weights[at]; });
    const std::vector<double> sorted(exact.begin(), exact.end());

    // A lone symbol is the root of T0 and costs nothing; T1 is never reached.
    const detail::shape_pair pair =
        sorted.size() == 1 ? detail::shape_pair{{{{1, 0}}, {{0, 0}, {1, 0}}}}
                           : detail::pair_builder().build(exact, detail::no_depth_limit,
                                                          detail::successor::same_code);
    const double total = std::accumulate(sorted.begin(), sorted.end(), 0.0);
    code result;
    result.average_length = detail::average_length(pair, sorted);
    result.huffman_length = detail::huffman_bits(sorted) / total;
    result.entropy = detail::entropy_bits(sorted) / total;
    for (std::size_t tree = 0; tree < 2; ++tree) {
        auto& listed = tree == 0 ? result.t0 : result.t1;
        listed.resize(weights.size());
        std::vector<codeword> words = spell(pair[tree], tree);
        for (std::size_t rank = 0; rank < order.size(); ++rank)
            listed[order[rank]] = std::move(words[rank]);
    }
    return result;
}

} // namespace aifv
