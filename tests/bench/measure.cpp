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
        all.push_back({coder.name, std::vector<result>(inputs.size()), {}});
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
    take_means(all);
    return all;
}

double geometric_mean(const std::vector<double>& values) {
    double mean = 1;
    for (const double value : values)
        mean *= std::pow(value, 1 / static_cast<double>(values.size()));
    return mean;
}

void take_means(std::vector<measured>& all) {
    for (measured& one : all) {
        for (const auto field : {&result::ratio, &result::encode_speed, &result::decode_speed}) {
            std::vector<double> values(one.by_input.size());
            std::ranges::transform(one.by_input, values.begin(), field);
            one.mean.*field = geometric_mean(values);
        }
    }
}

const measured& named(const std::vector<measured>& all, const std::string& name) {
    return *std::ranges::find(all, name, &measured::name);
}

void print_absolute(const std::string& title, const std::vector<measured>& all) {
    start_table(title, {"codec", "ratio", "encode MB/s", "decode MB/s"});
    for (const measured& one : all)
        print_row({one.name, fixed(one.mean.ratio),
                   fixed(one.mean.encode_speed, one.mean.encode_speed < 20 ? 1 : 0),
                   fixed(one.mean.decode_speed, 0)});
}

void print_pairings(const std::vector<measured>& all, const std::vector<input>& inputs,
                    const std::vector<pairing>& pairings) {
    start_table("Beside a peer, with the worst file in brackets",
                {"aifv and peer", "times smaller", "encode speed", "decode speed"});
    for (const pairing& both : pairings) {
        std::vector<std::string> cells{both.ours + " / " + both.peer};
        for (const auto field : {&result::ratio, &result::encode_speed, &result::decode_speed}) {
            std::vector<double> ratios(inputs.size());
            std::ranges::transform(
                named(all, both.ours).by_input, named(all, both.peer).by_input, ratios.begin(),
                [&](const result& ours, const result& peer) { return ours.*field / peer.*field; });
            const auto worst = std::ranges::min_element(ratios);
            const std::string& name = inputs.begin()[worst - ratios.begin()].name;
            cells.push_back(fixed(geometric_mean(ratios)) + " (" + fixed(*worst) + ", " +
                            name.substr(0, name.find('.')) + ')');
        }
        print_row(cells);
    }
}

} // namespace aifv::bench
