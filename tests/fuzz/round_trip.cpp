// Data comes back with any parameters, splits and flushes, and the specification agrees. Built once
// for each model, named by AIFV_FUZZ_MODEL. The first eight bytes seed the choices.

#include "fuzz/fuzz.hpp"
#include "reference/decoder.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace aifv;
    using namespace aifv::test;
    const std::string_view input = text_of(data, size);
    random_source random(std::hash<std::string_view>{}(input.substr(0, 8)));
    std::string original;
    for (std::size_t copies = 1 + random.skewed(6); copies > 0; --copies) // habits need repeats
        original += input.substr(std::min<std::size_t>(size, 8));
    if (random.below(8) == 0)
        original = as_utf16(original);

    const params settings{.model = model::AIFV_FUZZ_MODEL,
                          .level = static_cast<int>(1 + random.below(9)),
                          .block_size = random.below(2) * (20 + random.below(5000)),
                          .threads = random.below(16) == 0 ? 2U : 1U,
                          .segment_size = 500 + random.below(50'000),
                          .dictionary = random.below(4) == 0 ? golden_dictionary() : dictionary()};
    encoder writer(settings);
    decoder reader({.dictionary = settings.dictionary});
    std::string packed;
    std::string restored;
    const std::size_t most = std::size_t{30} << random.below(10);
    for (std::size_t written = 0; written < original.size();) {
        const std::string piece = original.substr(written, 1 + random.below(most));
        const bool flush = random.below(2) == 0;
        const std::size_t seen = packed.size();
        written += piece.size();
        feed(writer, piece, flush ? then::flush : then::more, packed, 1 + random.below(500));
        feed(reader, std::string_view(packed).substr(seen), then::more, restored,
             1 + random.below(2000));
        expect(!flush || restored == original.substr(0, written), "a flush makes all readable");
    }
    const std::size_t seen = packed.size();
    feed(writer, {}, then::finish, packed);
    feed(reader, std::string_view(packed).substr(seen), then::finish, restored);
    expect(restored == original, "the data comes back");
    expect(random.below(8) != 0 ||
               reference::decode(packed, nullptr, file_of(settings.dictionary)) == original,
           "the reference decoder agrees");
    return 0;
}
