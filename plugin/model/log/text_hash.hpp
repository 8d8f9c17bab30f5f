#pragma once

#include "entropy/raw_memory.hpp"
#include "model/log/hashing.hpp"

namespace aifv::detail {

/// For the encoder's look-up tables: inlined, since its keys are short. Its top bits are the good
/// ones. Reads up to 8 bytes past the text.
inline std::uint64_t text_hash(const std::uint8_t* text, std::size_t size) {
    std::uint64_t even = size;
    std::uint64_t odd = 0;
    for (; size >= 16; size -= 16, text += 16) {
        even = scramble(std::rotl(even, 29) ^ load<std::uint64_t>(text));
        odd = scramble(std::rotl(odd, 29) ^ load<std::uint64_t>(text + 8));
    }
    odd ^= size >= 8 ? load<std::uint64_t>(text) : 0;
    const std::uint64_t rest = low_bits(load<std::uint64_t>(text + (size & 8)), 8 * (size & 7));
    return scramble(std::rotl(even ^ scramble(odd), 29) ^ rest);
}

} // namespace aifv::detail
