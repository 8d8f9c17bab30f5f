// Prints a hash of what the encoder writes in many settings. Every platform must print the same.

#include "support/streams.hpp"

#include <xxhash.h>

#include <iostream>

int main() {
    using namespace aifv;
    using namespace aifv::test;
    std::vector<std::string> samples{awkward_numbers(1500),   drifting_numbers(1500),
                                     drifting_bytes(300'000), as_utf16(sample_log(300)),
                                     distinct_lines(1500),    random_bytes(5000)};
    for (int style = 0; style < log_styles; ++style)
        samples.push_back(sample_log(static_cast<log_style>(style), 700));
    for (int how = 0; how < relations; ++how)
        samples.push_back(related_numbers(static_cast<relation>(how), 1200));
    const auto print = [](const std::string& bytes) {
        std::cout << ' ' << std::hex << XXH3_64bits(bytes.data(), bytes.size());
    };
    random_source random(1);
    for (int source = 0; source < 12; ++source)
        print(pack(drawn_bytes(150'000, random), {.model = model::bytes}));
    for (const std::string& data : samples) {
        print(data);
        for (int level = 1; level <= 9; ++level)
            print(pack(data, {.level = level, .block_size = 50'000}));
        for (const model forced : {model::bytes, model::lz, model::log})
            print(pack(data, {.model = forced}));
        print(pack(data, {.threads = 2, .segment_size = 20'000}));
        print(pack_pieces(lines_of(data)));
        std::cout << '\n';
    }
}
