// A search gives what grep gives, however the data was coded. The first eight bytes seed the
// choices, and the rest is cut into the lines of a log.

#include "fuzz/fuzz.hpp"
#include "support/searches.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace aifv::test;
    const std::string_view input = text_of(data, size);
    random_source random(std::hash<std::string_view>{}(input.substr(0, 8)));
    const std::string_view log = input.substr(std::min<std::size_t>(size, 8));
    const aifv::dictionary known = !log.empty() && random.below(8) == 0
                                       ? trained_on(log.substr(random.below(log.size())))
                                       : aifv::dictionary();
    std::string packed = pack_at_random(log, random, known);
    if (random.below(8) == 0)
        flip_a_bit(packed, random);
    const outcome whole = try_unpack(packed, {.dictionary = known});
    for (int round = 0; round < 8; ++round) {
        const aifv::params settings{.threads = random.below(16) == 0 ? 2U : 1U,
                                    .match = texts_to_find(log, random),
                                    .ignore_case = random.below(3) == 0,
                                    .dictionary = known};
        const outcome found = try_unpack(packed, settings, 1 + random.below(2 * packed.size()));
        if (found.failed_as(aifv::error_kind::not_searchable))
            continue;
        expect(found.data == grep(whole.data, settings.match, settings.ignore_case),
               "the lines are grep's");
        expect(found.message() == whole.message(), "the error is that of decoding");
    }
    return 0;
}
