// Whatever a crash leaves, what is appended after it is recovered, and mending makes it whole.

#include "fuzz/fuzz.hpp"

namespace aifv::test {
namespace {

void check_seeking(std::string_view file, const outcome& strict) {
    std::string part(50, 0);
    const std::size_t offset = strict.data.size() / 2;
    try {
        part.resize(archive(access_to(file), {.dictionary = golden_dictionary()})
                        .read(offset, room_in(part)));
        expect(strict.failure || strict.data.substr(offset).starts_with(part),
               "a range is part of the data");
    } catch (const error&) {
        expect(strict.failure.has_value(), "a good file has no bad range");
    }
}

void check_mending(std::string_view file, const outcome& strict) {
    try {
        const mend_plan plan = plan_mend(access_to(file), golden_dictionary());
        std::string mended(file.substr(0, plan.keep));
        for (const std::byte byte : plan.ending)
            mended += static_cast<char>(byte);
        expect(strict.failure || (file.starts_with(mended) &&
                                  file.find_first_not_of('\0', mended.size()) == std::string::npos),
               "a good file needs no mending, and loses only its padding");
        expect(try_unpack(mended, {.max_output = output_limit, .dictionary = golden_dictionary()})
                   .data.starts_with(strict.data),
               "mending loses no verified byte");
        const mend_plan again = plan_mend(access_to(mended), golden_dictionary());
        expect(again.keep == mended.size() && again.ending.empty(), "once is enough");
    } catch (const error&) {
        expect(strict.failure.has_value(), "a good file is not refused");
    }
}

} // namespace
} // namespace aifv::test

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace aifv::test;
    static const std::string later = pack("written later\n");
    const std::string file(text_of(data, size));
    const outcome strict =
        try_unpack(file, {.max_output = output_limit, .dictionary = golden_dictionary()});
    const outcome recovered =
        try_unpack(file + later,
                   {.recover = true, .max_output = output_limit, .dictionary = golden_dictionary()},
                   1 + size % 300);
    if (recovered.failed_as(aifv::error_kind::over_limit) ||
        recovered.failed_as(aifv::error_kind::needs_dictionary))
        return 0;
    expect(!recovered.failure && recovered.data.ends_with("written later\n"),
           "the later stream is found");
    expect(recovered.data.starts_with(strict.data), "what is good stays");
    expect(file.empty() || file.size() % 512 == 0 || // padding is good only at the end
               recovered.gaps.empty() != strict.failure.has_value(),
           "damage, and only damage, is reported");
    check_seeking(file, strict);
    check_mending(file, strict);
    return 0;
}
