#include "bench/sections.hpp"

#include <aifv/code.hpp>
#include <aifv/codec.hpp>

#include "code/signature_table.hpp"
#include "reference/decoder.hpp"
#include "support/plain_recurrences.hpp"
#include "support/streams.hpp"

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

/// The encoder has no builder but the dynamic program, so this is the share of symbols that the
/// reference decoder reads with a pair of two or more. The others had no code yet, or a lone
/// symbol.
void print_share_with_pairs(const std::string& title, const std::vector<input>& inputs,
                            const params& settings) {
    reference::coverage used;
    for (const input& sample : inputs)
        reference::decode(test::pack(sample.data.substr(0, std::size_t{1} << 20), settings), &used);
    print_row({title, fixed(100 * static_cast<double>(used.symbols_with_pair) /
                            static_cast<double>(used.symbols)) +
                          '%'});
}

/// Huff0's speed on the first 4 MiB of the inputs, in MiB a second.
double huff0_speed(const std::vector<input>& inputs) {
    constexpr std::size_t size = std::size_t{4} << 20;
    std::string data;
    for (std::size_t next = 0; data.size() < size; ++next)
        data.append(inputs[next % inputs.size()].data, 0, size - data.size());
    std::string packed(2 * size, 0);
    const codec coder = huff0();
    return 4 / best_seconds(0.2, [&] { coder.encode(data, packed); });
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
    const double huff0_mib = huff0_speed(inputs);
    start_table("The builder, on Zipf weights",
                {"n", "whole build, ms", "growth", "MiB that Huff0 encodes meanwhile",
                 "one pass, ms", "one O(n^5) pass, ms"});
    double last = 0;
    for (const std::size_t n : {32, 64, 128, 256}) {
        std::vector<std::uint64_t> weights;
        for (std::size_t rank = 1; rank <= n; ++rank)
            weights.push_back(1'000'000 / rank);
        std::vector<double> shares(weights.begin(), weights.end());
        const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
        for (double& share : shares)
            share /= total;
        std::vector<detail::cost> scaled;
        detail::scale_weights(weights, scaled);
        const double whole = best_seconds(0.2, [&] { build_code(weights); });
        const double pass = best_seconds(0.2, [&] {
            detail::shape_pair pair;
            detail::signature_table().solve(scaled, detail::typical_master_cost,
                                            detail::no_depth_limit, pair);
        });
        const double plain = best_seconds(0.2, [&] {
            for (const int tree : {0, 1})
                test::plain_optimum(shares, 2 - std::log2(3), tree, detail::no_depth_limit);
        });
        print_row({std::to_string(n), fixed(1e3 * whole, 3),
                   last == 0 ? "" : fixed(whole / last, 1), fixed(whole * huff0_mib),
                   fixed(1e3 * pass, 3), fixed(1e3 * plain, 1)});
        last = whole;
    }
    start_table("Symbols whose pair the dynamic program built, in each input's first MiB",
                {"model", "share"});
    print_share_with_pairs("default level", inputs, {});
    print_share_with_pairs("lz model", inputs, {.model = model::lz});
    print_share_with_pairs("bytes model", inputs, {.model = model::bytes});
}

} // namespace aifv::bench
