#include "bench/sections.hpp"

#include <aifv/code.hpp>
#include <aifv/codec.hpp>

#include "code/bounded_pair.hpp"
#include "code/optimal_pair.hpp"
#include "code/signature_table.hpp"
#include "entropy/wide_lanes.hpp"
#include "stream/settings.hpp"
#include "support/plain_recurrences.hpp"
#include "support/samples.hpp"

#include <numeric>

namespace aifv::bench {
namespace {

void print_code_costs(const std::string& title, const std::vector<input>& inputs, params settings) {
    double symbols = 0;
    double aifv = 0;
    double huffman = 0;
    double entropy = 0;
    settings.on_block = [&](const block_report& block) {
        for (const symbol_report& line : block.symbols) {
            symbols += static_cast<double>(line.symbols);
            aifv += static_cast<double>(line.aifv_bits);
            huffman += line.huffman_bits;
            entropy += line.entropy_bits;
        }
    };
    const codec coder = aifv_one_shot(title, settings);
    for (const input& sample : inputs) {
        std::string packed(compress_bound(sample.data.size()), 0);
        std::string unpacked(sample.data.size(), 0);
        packed.resize(coder.encode(sample.data, packed));
        coder.decode(packed, unpacked);
    }
    print_row({title, fixed(aifv / symbols, 3), fixed(huffman / symbols, 3),
               fixed(entropy / symbols, 3), fixed(100 * (huffman / aifv - 1)) + '%',
               fixed(100 * (aifv / entropy - 1)) + '%'});
}

/// What the corridor costs on each 128 KiB of the inputs, with a depth limit too high to matter.
void print_corridor_loss(const std::vector<input>& inputs) {
    double exact_bits = 0;
    double corridor_bits = 0;
    double exact_seconds = 0;
    double corridor_seconds = 0;
    for (const input& sample : inputs) {
        for (std::size_t at = 0; at < sample.data.size(); at += std::size_t{128} << 10) {
            const auto all = detail::count_bytes(detail::as_view(
                test::bytes_of(std::string_view(sample.data).substr(at, std::size_t{128} << 10))));
            std::vector<std::uint32_t> counts(all.begin(), all.end());
            std::erase(counts, 0U);
            std::ranges::sort(counts, std::greater{});
            if (counts.size() < 2)
                continue;
            const std::vector<double> weights(counts.begin(), counts.end());
            const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
            detail::shape_pair pair;
            exact_seconds += best_seconds(0, [&] { pair = detail::optimal_pair(weights); });
            exact_bits += total * detail::average_length(pair, weights);
            corridor_seconds += best_seconds(0, [&] {
                pair = detail::bounded_pair(counts, {20, detail::successor::same_code, 0});
            });
            corridor_bits += total * detail::average_length(pair, weights);
        }
    }
    start_table("The corridor beside the exact builder, on the inputs' bytes",
                {"larger by", "times faster"});
    print_row({fixed(100 * (corridor_bits / exact_bits - 1), 4) + '%',
               fixed(exact_seconds / corridor_seconds, 0)});
}

} // namespace

void compare_codes(const std::vector<input>& inputs) {
    start_table(
        "Bits a symbol, on the same symbols",
        {"symbols", "AIFV-2", "Huffman", "entropy", "Huffman over AIFV-2", "AIFV-2 over entropy"});
    print_code_costs("default level", inputs, {});
    print_code_costs("bytes model", inputs, {.model = model::bytes});
    print_code_costs("a source of 0.90, 0.05, 0.04, 0.01",
                     {{"skewed letters", test::weighted_letters(1'000'000, {90, 5, 4, 1})}}, {});
}

void compare_builders(const std::vector<input>& inputs) {
    start_table("The exact builder, on Zipf weights",
                {"n", "one pass, ms", "growth", "whole build, ms", "one O(n^5) pass, ms",
                 "times faster a pass"});
    double last = 0;
    for (const std::size_t n : {32, 64, 128, 256}) {
        std::vector<std::uint64_t> weights;
        for (std::size_t rank = 1; rank <= n; ++rank)
            weights.push_back(1'000'000 / rank);
        std::vector<double> shares(weights.begin(), weights.end());
        const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
        for (double& share : shares)
            share /= total;
        constexpr double cost = detail::typical_master_cost;
        const double pass = best_seconds(0.2, [&] { detail::signature_table(shares).solve(cost); });
        const double whole = best_seconds(0.2, [&] { build_code(weights); });
        const double plain = best_seconds(0.2, [&] {
            test::plain_optimum(shares, cost, 0);
            test::plain_optimum(shares, cost, 1);
        });
        print_row({std::to_string(n), fixed(1e3 * pass, 3), last == 0 ? "" : fixed(pass / last, 1),
                   fixed(1e3 * whole, 3), fixed(1e3 * plain, 1), fixed(plain / pass, 0)});
        last = pass;
    }
    print_corridor_loss(inputs);
}

} // namespace aifv::bench
