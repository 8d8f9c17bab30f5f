#pragma once

#include "support/streams.hpp"

#include <cstdio>
#include <cstdlib>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size);

namespace aifv::test {

inline void expect(bool holds, const char* claim) {
    if (!holds) {
        std::fprintf(stderr, "not true: %s\n", claim);
        std::abort();
    }
}

inline std::string_view text_of(const std::uint8_t* data, std::size_t size) {
    return {reinterpret_cast<const char*>(data), size};
}

/// That of most golden files of version 4.
inline const dictionary& golden_dictionary() {
    static const dictionary once(
        bytes_of(read_file(AIFV_SOURCE_DIR "/tests/golden/version-4/log.dictionary")));
    return once;
}

/// Keeps a tiny input that decodes to gigabytes from slowing the search.
inline constexpr std::uint64_t output_limit = 1 << 20;

} // namespace aifv::test
