// Bytes that start as a dictionary does are refused, or make one that codes without loss and as the
// specification says. Any other bytes are a sample to train on.

#include "fuzz/fuzz.hpp"
#include "reference/decoder.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace aifv;
    using namespace aifv::test;
    const std::string input(text_of(data, size));
    if (size < 4)
        return 0;
    params settings; // a new check lets mutations reach the models
    const bool is_sample = !input.starts_with("\xE1\xE9");
    try {
        settings.dictionary =
            is_sample ? trained_on(input) : dictionary(bytes_of(with_new_check(input)));
    } catch (const error&) {
        expect(!is_sample, "a trained dictionary loads");
        return 0;
    }

    // The golden dictionaries were trained on these.
    static const std::array<std::string, 4> kin{sample_log(40), awkward_numbers(40), visits(40),
                                                json_objects(key_order::shuffled, 20)};
    random_source random(std::hash<std::string>{}(input));
    settings.level = static_cast<int>(1 + random.below(9));
    std::string packed;
    std::string all;
    for (const std::string& like : kin) {
        const std::string& text = is_sample ? input : like;
        const std::string batch = text.substr(random.skewed(text.size()), 1 + random.below(3000));
        packed +=
            random.below(3) == 0 ? pack_pieces(lines_of(batch), settings) : pack(batch, settings);
        all += batch;
    }
    expect(unpack(packed, settings) == all, "the data comes back");
    expect(random.below(8) != 0 ||
               reference::decode(packed, nullptr, file_of(settings.dictionary)) == all,
           "the reference decoder agrees");
    return 0;
}
