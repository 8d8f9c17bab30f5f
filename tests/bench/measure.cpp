#include "bench/measure.hpp"

namespace aifv::bench {
namespace {

constexpr double budget = 0.005;

void improve(result& best, const codec& coder, const input& sample, std::string& packed,
             std::string& unpacked) {
    const std::string& data = sample.data;
    std::size_t size = 0;
    std::size_t restored = 0;
    std::ranges::fill(unpacked, 0);
    const double encode = best_seconds(budget, [&] { size = coder.encode(data, packed); });
    const double decode = best_seconds(budget, [&] {
        restored = coder.decode({packed.data(), size}, unpacked);
    });
    if (restored != data.size() || unpacked != data)
        throw std::runtime_error(coder.name + " did not restore " + sample.name);
    const auto bytes = static_cast<double>(data.size());
    best = {bytes / static_cast<double>(size), std::max(best.encode_speed, bytes / 1e6 / encode),
            std::max(best.decode_speed, bytes / 1e6 / decode)};
}

} // namespace

std::vector<measured> measure(const std::vector<codec>& codecs, const std::vector<input>& inputs,
                              int passes) {
    std::vector<measured> all;
    all.reserve(codecs.size());
    for (const codec& coder : codecs)
        all.push_back({coder.name, std::vector<result>(inputs.size()), {1, 1, 1}});
    for (int pass = 0; pass < passes; ++pass) {
        for (std::size_t at = 0; at < inputs.size(); ++at) {
            const std::string& data = inputs[at].data;
            // Each flushed line has its own framing.
            std::string packed(data.size() + data.size() / 8 +
                                   16 * static_cast<std::size_t>(std::ranges::count(data, '\n')) +
                                   4096,
                               0);
            std::string unpacked(data.size(), 0);
            for (std::size_t which = 0; which < codecs.size(); ++which)
                improve(all[which].by_input[at], codecs[which], inputs[at], packed, unpacked);
        }
    }
    for (measured& one : all)
        for (const result& each : one.by_input)
            for (const auto field : {&result::ratio, &result::encode_speed, &result::decode_speed})
                one.mean.*field *= std::pow(each.*field, 1 / static_cast<double>(inputs.size()));
    return all;
}

} // namespace aifv::bench
