#include "bench/sections.hpp"

#include "support/samples.hpp"

#include <algorithm>

namespace aifv::bench {
namespace {

const measured& named(const std::vector<measured>& all, const std::string& name) {
    return *std::ranges::find(all, name, &measured::name);
}

void print_ratios(const std::string& title, const result& ours, const result& peer) {
    print_row({title, fixed(ours.ratio / peer.ratio, 3),
               fixed(ours.encode_speed / peer.encode_speed),
               fixed(ours.decode_speed / peer.decode_speed)});
}

void print_absolute(const std::string& title, const std::vector<measured>& all) {
    start_table(title, {"codec", "ratio", "encode MB/s", "decode MB/s"});
    for (const measured& one : all)
        print_row({one.name, fixed(one.mean.ratio),
                   fixed(one.mean.encode_speed, one.mean.encode_speed < 20 ? 1 : 0),
                   fixed(one.mean.decode_speed, 0)});
}

} // namespace

void compare_with_peers(const std::vector<input>& inputs, int passes,
                        const std::string& plot_path) {
    const codec standard = aifv_one_shot("aifv -6", {});
    const codec bytes = aifv_one_shot("aifv bytes", {.model = model::bytes});
    const std::vector<measured> all = measure(
        {aifv_one_shot("aifv -1", {.level = 1}), standard, aifv_one_shot("aifv -9", {.level = 9}),
         aifv_one_shot("aifv lz", {.model = model::lz}), zlib(6), zstd(3), zstd(19), xz(), bytes,
         huff0(), aifv_filters(), boost_gzip(), boost_zstd(), aifv_flushing_lines(),
         zstd_flushing_lines()},
        inputs, passes);
    print_absolute("Size and speed", all);

    start_table("Beside a peer",
                {"aifv and peer", "times smaller", "encode speed", "decode speed"});
    const std::vector<std::pair<std::string, std::string>> pairings{
        {"aifv -6", "zstd -19"},     {"aifv -9", "zstd -19"},
        {"aifv -6", "xz -6"},        {"aifv -6", "zlib -6"},
        {"aifv -6", "zstd -3"},      {"aifv bytes", "Huff0"},
        {"aifv filters", "aifv -6"}, {"aifv, each line flushed", "zstd -3, each line flushed"}};
    for (const auto& [ours, peer] : pairings)
        print_ratios(std::string(ours).append(" / ").append(peer), named(all, ours).mean,
                     named(all, peer).mean);

    start_table("File by file: how many times smaller aifv -6 is",
                {"file", "its ratio", "zlib -6", "zstd -3", "zstd -19", "xz -6"});
    for (std::size_t at = 0; at < inputs.size(); ++at) {
        const double ours = named(all, "aifv -6").by_input[at].ratio;
        const auto beside = [&](const char* peer) {
            return fixed(ours / named(all, peer).by_input[at].ratio);
        };
        print_row({inputs[at].name, fixed(ours), beside("zlib -6"), beside("zstd -3"),
                   beside("zstd -19"), beside("xz -6")});
    }

    print_absolute("Drifting binary data, 8 MB of all 256 values",
                   measure({bytes, huff0(), standard, zlib(6), zstd(3)},
                           {{"drifting data", test::drifting_bytes(8'000'000)}}, passes));
    if (!plot_path.empty())
        write_plot({all.begin(), all.begin() + 8}, plot_path);
}

} // namespace aifv::bench
