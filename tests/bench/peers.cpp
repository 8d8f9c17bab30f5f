#include "bench/sections.hpp"

#include "support/samples.hpp"

#include <algorithm>

namespace aifv::bench {

void compare_with_peers(const std::vector<input>& inputs, int passes,
                        const std::string& plot_path) {
    const codec standard = aifv_one_shot("aifv -6", {});
    const std::vector<measured> all = measure(
        {aifv_one_shot("aifv -1", {.level = 1}), standard, aifv_one_shot("aifv -9", {.level = 9}),
         aifv_one_shot("aifv lz", {.model = model::lz}), zlib(6), zstd(3), zstd(19), xz(),
         aifv_filters(), boost_gzip(), boost_zstd(), aifv_flushing_lines(), zstd_flushing_lines(),
         aifv_batches(65536), zstd_batches(65536), aifv_batches(1024), zstd_batches(1024)},
        inputs, passes);
    print_absolute("Size and speed", all);

    print_pairings(all, inputs,
                   {{"aifv -6", "zstd -19"},
                    {"aifv -9", "zstd -19"},
                    {"aifv -6", "xz -6"},
                    {"aifv -6", "zlib -6"},
                    {"aifv -6", "zstd -3"},
                    {"aifv filters", "aifv -6"},
                    {"aifv, each line flushed", "zstd -3, each line flushed"},
                    {"aifv, batches of 64 KiB", "zstd -3, batches of 64 KiB"},
                    {"aifv, batches of 1 KiB", "zstd -3, batches of 1 KiB"}});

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
                   measure({standard, zlib(6), zstd(3)},
                           {{"drifting data", test::drifting_bytes(8'000'000)}}, passes));
    if (!plot_path.empty())
        write_plot({all.begin(), all.begin() + 8}, plot_path);
}

} // namespace aifv::bench
