// Every way of reading a damaged file agrees with one thread and small buffers. The input is a list
// of wounds to a file of several segments, each large enough for a thread.

#include "fuzz/fuzz.hpp"

namespace aifv::test {
namespace {

struct sample_file {
    std::string packed;
    std::vector<std::size_t> units;
};

sample_file with_units(const std::string& packed) {
    sample_file file{packed, markers_in(packed)};
    for (const block_report& block : blocks_of(packed))
        file.units.push_back(static_cast<std::size_t>(block.offset));
    return file;
}

/// Long runs make large segments that decode quickly.
sample_file mixed_streams() {
    std::vector<std::string> pieces;
    for (std::uint64_t round = 0; round < 5; ++round) {
        pieces.push_back(sample_log(log_style::syslog, 20, round));
        pieces.push_back(sample_log(log_style::syslog, 1, round));
        pieces.emplace_back(280'000, static_cast<char>('a' + round));
    }
    const params settings{.block_size = 100'000, .segment_size = 290'000};
    return with_units(pack(std::string(900'000, 'x'), settings) + pack_pieces(pieces, settings));
}

/// Now and then a segment is as long as it may be, so that a wound can make it longer.
const sample_file& choose_sample(random_source& random) {
    static const sample_file mixed = mixed_streams();
    static const sample_file full = with_units(pack(std::string(max_segment_size + 1, 'x')));
    return random.below(8) == 0 ? full : mixed;
}

/// Four bytes make a wound: its kind, a unit, a place in that, and a value.
std::string wounded(const sample_file& sample, std::span<const std::uint8_t> wounds) {
    std::string file = sample.packed;
    for (int count = 0; wounds.size() >= 4 && count < 4; wounds = wounds.subspan(4), ++count) {
        const auto unit_at = [&](std::size_t index) {
            return sample.units[index % sample.units.size()] % file.size();
        };
        const std::size_t unit = unit_at(wounds[1]);
        const std::size_t at = (unit + wounds[2] % (wounds[0] < 192 ? 8 : 256)) % file.size();
        if (wounds[0] % 8 < 4)
            file[at] = static_cast<char>(file[at] ^ 1 << wounds[3] % 8);
        else if (wounds[0] % 8 == 4)
            file.erase(at + 1, wounds[3]);
        else if (wounds[0] % 8 == 5)
            file.resize(at + 1);
        else if (wounds[0] % 8 == 6)
            file.insert(unit, file.substr(unit_at(wounds[2]), wounds[3]));
        else
            file.insert(unit, wounds[3], '\0');
    }
    return file;
}

outcome read_with(const std::string& file, params settings, random_source& random) {
    outcome result;
    settings.on_gap = [&](const gap& skipped) { result.gaps.push_back(skipped); };
    decoder coder(settings);
    const std::size_t room = std::size_t{100'000} << (7 - random.skewed(8));
    const std::size_t step = random.below(2) == 0 ? file.size() : 1 + random.below(600);
    std::string_view rest = file;
    try {
        for (; rest.size() > step; rest.remove_prefix(step))
            feed(coder, rest.substr(0, step), random.below(4) == 0 ? then::flush : then::more,
                 result.data, 100'000);
        feed(coder, rest, then::finish, result.data, room);
    } catch (const error& failure) {
        result.failure = failure;
    }
    return result;
}

void check_archive(const std::string& file, const params& settings, const outcome& whole,
                   std::size_t offset) {
    std::string part(1000, 0);
    try {
        part.resize(archive(access_to(file), settings).read(offset, room_in(part)));
        // A file that lacks a whole stream shifts what follows, but only beyond the first error.
        expect(offset + part.size() > whole.data.size() ||
                   whole.data.compare(offset, part.size(), part) == 0,
               "a range is part of the data");
    } catch (const error&) {
        expect(whole.failure.has_value(), "a file that reads well has no bad range");
    }
}

} // namespace
} // namespace aifv::test

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace aifv::test;
    random_source random(std::hash<std::string_view>{}(text_of(data, size)));
    const std::string file = wounded(choose_sample(random), {data, size});
    aifv::params settings{.recover = random.below(4) == 0};
    if (random.below(4) == 0)
        settings.max_output = random.below(2'500'000);
    const outcome alone = try_unpack(file, settings);
    settings.threads = static_cast<unsigned>(1 + random.below(4));
    const outcome other = read_with(file, settings, random);
    expect(other.data == alone.data, "the bytes handed out are the same");
    expect(other.message() == alone.message(), "the error is the same");
    expect(other.gaps.size() == alone.gaps.size(), "the gaps are the same");
    settings.max_output = aifv::params{}.max_output;
    check_archive(file, settings, alone, random.below(2'500'000));
    return 0;
}
