#include "cli/show_code.hpp"

#include "cli/quantities.hpp"

#include <aifv/code.hpp>

#include <iomanip>
#include <iostream>
#include <map>
#include <utility>

namespace aifv::cli {
namespace {

using codewords = std::vector<std::optional<codeword>>;

std::vector<std::string> split(const std::string& list) {
    std::vector<std::string> items(1);
    for (const char next : list) {
        if (next == ',')
            items.emplace_back();
        else
            items.back() += next;
    }
    for (std::string& item : items)
        item.erase(item.find_last_not_of(' ') + 1).erase(0, item.find_first_not_of(' '));
    return items;
}

/// Decimal fractions are scaled alike to whole numbers, which is exact.
std::vector<std::uint64_t> parse_weights(const std::vector<std::string>& items) {
    const auto decimals = [](const std::string& item) {
        return item.size() - std::min(item.find('.'), item.size() - 1) - 1;
    };
    std::size_t most = 0;
    for (const std::string& item : items) {
        const bool one_point = item.find('.') == item.rfind('.');
        if (item.find_first_not_of("0123456789.") != std::string::npos || !one_point ||
            item.empty() || item == ".")
            throw std::invalid_argument("--code: '" + item +
                                        "' is not a weight such as 25 or 0.25");
        most = std::max(most, decimals(item));
    }
    std::vector<std::uint64_t> weights;
    for (std::string item : items) {
        item.append(most - decimals(item), '0');
        std::erase(item, '.');
        weights.push_back(parse_number(item, "--code"));
    }
    return weights;
}

struct node {
    std::string role; ///< Empty for a complete node.
    std::string symbol;
};

/// Every node, by its path. Paths in order are the tree in preorder.
std::map<std::string, node> nodes_of(const codewords& words,
                                     const std::vector<std::string>& weights, int tree) {
    std::map<std::string, node> nodes;
    for (std::size_t symbol = 0; symbol < words.size(); ++symbol) {
        if (!words[symbol])
            continue;
        const codeword& word = words[symbol].value();
        for (std::size_t depth = 0; depth < word.bits.size(); ++depth)
            nodes.try_emplace(word.bits.substr(0, depth));
        nodes[word.bits] = {word.master ? "master" : "leaf",
                            std::to_string(symbol + 1).insert(0, 1, '#') + " (" + weights[symbol] +
                                ")"};
        if (word.master)
            nodes[word.bits + '0'].role = "slave";
    }
    if (tree == 1 && nodes.contains("0"))
        nodes["0"].role = "slave";
    return nodes;
}

void draw_text(const std::map<std::string, node>& nodes, int tree) {
    const auto has_later_sibling = [&](std::string path) {
        return std::exchange(path.back(), '1') == '0' && nodes.contains(path);
    };
    for (const auto& [path, at] : nodes) {
        for (std::size_t depth = 1; depth < path.size(); ++depth)
            std::cout << (has_later_sibling(path.substr(0, depth)) ? "|   " : "    ");
        if (path.empty())
            std::cout << 'T' << tree;
        else
            std::cout << (has_later_sibling(path) ? "|-- " : "`-- ") << path;
        std::cout << (at.role.empty() ? "" : "  ") << at.role << (at.symbol.empty() ? "" : " ")
                  << at.symbol << '\n';
    }
    std::cout << '\n';
}

void draw_dot(const std::map<std::string, node>& nodes, int tree) {
    const std::map<std::string, const char*> looks{
        {"", "shape=point"},
        {"slave", "shape=circle, width=0.15"},
        {"leaf", "shape=box"},
        {"master", "shape=box, style=\"filled,rounded\", fillcolor=lightgrey"}};
    const std::string prefix = tree == 0 ? "t0_" : "t1_";
    std::cout << "  subgraph cluster_" << tree << " {\n    label=\"T" << tree << "\";\n";
    for (const auto& [path, at] : nodes) {
        std::cout << "    " << prefix << path << " [label=\"" << at.symbol << "\", "
                  << looks.at(at.role) << "];\n";
        if (!path.empty())
            std::cout << "    " << prefix << path.substr(0, path.size() - 1) << " -> " << prefix
                      << path << " [label=\" " << path.back() << "\"];\n";
    }
    std::cout << "  }\n";
}

void print_json(const char* name, const codewords& words) {
    std::cout << ",\n \"" << name << "\": [";
    for (const std::optional<codeword>& word : words)
        std::cout << (&word == words.data() ? "" : ", ")
                  << "{\"codeword\": " << (word ? '"' + word->bits + '"' : "null")
                  << ", \"master\": " << std::boolalpha << (word && word->master) << '}';
    std::cout << ']';
}

} // namespace

void show_code(const std::string& weights, style how) {
    const std::vector<std::string> items = split(weights);
    const code pair = build_code(parse_weights(items));
    if (how == style::json) {
        std::cout << std::setprecision(15) << "{\"average_length\": " << pair.average_length
                  << ", \"huffman_length\": " << pair.huffman_length
                  << ", \"entropy\": " << pair.entropy;
        print_json("t0", pair.t0);
        print_json("t1", pair.t1);
        std::cout << "}\n";
        return;
    }
    const auto draw = how == style::dot ? draw_dot : draw_text;
    if (how == style::dot)
        std::cout << "digraph aifv {\n  ordering=out;\n  edge [arrowhead=none];\n";
    draw(nodes_of(pair.t0, items, 0), 0);
    draw(nodes_of(pair.t1, items, 1), 1);
    if (how == style::dot)
        std::cout << "}\n";
    else
        std::cout << std::fixed << std::setprecision(6) << "entropy  " << pair.entropy
                  << " bits a symbol\nAIFV-2   " << pair.average_length << "\nHuffman  "
                  << pair.huffman_length << '\n';
}

} // namespace aifv::cli
