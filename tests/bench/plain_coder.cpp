#include "bench/sections.hpp"

#include "support/samples.hpp"

namespace aifv::bench {
namespace {

constexpr std::size_t source_size = std::size_t{4} << 20;

/// Each value has these odds among those that are left.
std::string geometric_source(unsigned percent) {
    test::random_source random(percent);
    std::string data(source_size, 0);
    for (char& value : data)
        while (value < 127 && random.below(100) >= percent)
            ++value;
    return data;
}

} // namespace

void compare_plain_coders(const std::vector<input>& inputs, int passes) {
    const std::vector codecs{huff0(), aifv_one_shot("aifv", {.model = model::bytes}), fse()};
    start_table("The bytes model and FSE, as multiples of Huff0",
                {"source", "Huff0: bits a byte", "encode, decode MB/s", "aifv: size",
                 "encode, decode", "FSE: size", "encode, decode"});
    const auto compare = [&](const std::string& name, const std::vector<input>& sources) {
        const std::vector<measured> all = measure(codecs, sources, passes);
        const result& base = all[0].mean;
        std::vector cells{name, fixed(8 / base.ratio),
                          fixed(base.encode_speed, 0) + ", " + fixed(base.decode_speed, 0)};
        for (const measured& other : std::span(all).subspan(1)) {
            cells.push_back(fixed(base.ratio / other.mean.ratio, 3));
            cells.push_back(fixed(other.mean.encode_speed / base.encode_speed) + ", " +
                            fixed(other.mean.decode_speed / base.decode_speed));
        }
        print_row(cells);
    };
    compare("all 256 values, drifting", {{"drifting data", test::drifting_bytes(source_size)}});
    compare("the files", inputs);
    for (const unsigned percent : {30, 60, 80, 95}) {
        const std::string name = "geometric, p = " + fixed(percent / 100.0);
        compare(name, {{name, geometric_source(percent)}});
    }
}

} // namespace aifv::bench
