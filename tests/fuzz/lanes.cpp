// The kernels of the bytes model, on blocks that are long enough for each of them. Every variant
// writes the same payload, and reads a damaged one as the checked loop does. The first eight bytes
// seed the data, and each three after them are a wound.

#include "entropy/lanes_decoder.hpp"
#include "entropy/lanes_encoder.hpp"
#include "fuzz/fuzz.hpp"
#include "support/spans.hpp"

namespace aifv::test {
namespace {

using bytes = std::vector<std::uint8_t>;

/// Nothing if it is refused. The buffers are no larger than they must be.
std::optional<bytes> read_lanes(bytes payload, std::size_t size, detail::lane_trees trees,
                                detail::symbol_tally* tally) {
    payload.resize(payload.size() + 8);
    payload.shrink_to_fit();
    bytes block(size);
    try {
        detail::lanes_decoder().decode(std::span(payload).first(payload.size() - 8), block, trees,
                                       tally);
    } catch (const detail::malformed&) {
        return std::nullopt;
    }
    block.insert(block.end(), trees.begin(), trees.end());
    return block;
}

} // namespace
} // namespace aifv::test

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace aifv::detail;
    using namespace aifv::test;
    random_source random(std::hash<std::string_view>{}(text_of(data, size).substr(0, 8)));
    const std::string text =
        drawn_bytes(8 + random.skewed(random.below(8) == 0 ? 140'000 : 24'000), random);
    const bytes block(text.begin(), text.end());
    lane_trees start{};
    for (std::uint8_t& tree : start)
        tree = static_cast<std::uint8_t>(random.below(2));

    bytes payload;
    for (const instruction_set variant : supported_instruction_sets()) {
        active_instruction_set() = variant;
        lanes_encoder coder;
        lane_trees trees = start;
        byte_buffer out;
        expect(coder.encode(block, coder.count(block), 2 * block.size() + 999, trees, out),
               "the block is coded");
        expect(payload.empty() || std::ranges::equal(payload, out.view()),
               "every variant writes the same");
        payload.assign(out.view().begin(), out.view().end());
    }

    // Wounds near the start hit the pair and the lanes' sizes.
    for (std::size_t at = 8; at + 3 <= size; at += 3) {
        const std::size_t place =
            data[at] < 128 ? data[at + 1] : payload.size() * data[at + 1] / 256;
        if (data[at] == 255)
            payload.resize(place + 1);
        else
            payload[place % payload.size()] ^= data[at + 2];
    }
    symbol_tally tally;
    const std::optional<bytes> checked = read_lanes(payload, block.size(), start, &tally);
    expect(size >= 11 || (checked && std::equal(block.begin(), block.end(), checked->begin())),
           "the data comes back");
    for (const instruction_set variant : supported_instruction_sets()) {
        active_instruction_set() = variant;
        expect(read_lanes(payload, block.size(), start, nullptr) == checked,
               "every variant reads the same");
    }
    return 0;
}
