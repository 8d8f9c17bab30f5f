// Any bytes decode to the same data and the same verdict, however they are split. Built a second
// time with the checks disabled, so that mutations reach the models.

#include "fuzz/fuzz.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace aifv::test;
    const outcome whole = try_unpack(
        text_of(data, size), {.max_output = output_limit, .dictionary = golden_dictionary()});
    aifv::params other{.threads = size % 16 == 0 ? 2U : 1U,
                       .max_output = output_limit,
                       .dictionary = golden_dictionary()};
    if (size % 4 == 1) // reports take the careful loops instead of the fast ones
        other.on_block = [](const aifv::block_report&) {};
    const outcome split = try_unpack(text_of(data, size), other, 1 + size % 37);
    expect(whole.data == split.data, "the data does not depend on the split");
    expect(whole.message() == split.message(), "nor does the error");
    return 0;
}
