// Whatever follows the signature of another format, the answer does not depend on how it is split.

#include "foreign/any_format.hpp"
#include "fuzz/fuzz.hpp"
#include "support/foreign_files.hpp"

namespace {

using namespace aifv::test;

/// Nothing after an error.
std::optional<std::string> decode(std::string_view input, std::size_t step) {
    aifv::decoder coder = aifv::detail::any_format_decoder({.max_output = output_limit});
    std::string text;
    try {
        for (std::size_t at = 0; at < input.size(); at += step)
            feed(coder, input.substr(at, step), aifv::then::more, text);
        feed(coder, {}, aifv::then::finish, text);
    } catch (const aifv::error&) {
        return std::nullopt;
    }
    expect(text.size() <= output_limit, "the limit holds");
    return text;
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const std::string input(text_of(data, size));
    random_source random(std::hash<std::string>{}(input));
    std::string packed = foreign_formats[random.below(foreign_formats.size())].pack(input);
    expect(decode(packed, 1 + random.below(99)) == input, "it reads what was written");
    if (random.below(2) == 0)
        packed = packed.substr(0, random.below(packed.size())) + input;
    else
        flip_a_bit(packed, random);
    // The libraries notice some damage only when they get the input in certain pieces.
    const auto whole = decode(packed, packed.size() + 1);
    const auto split = decode(packed, 1 + random.below(99));
    expect(!whole || !split || whole == split, "splitting changes no text");
    return 0;
}
