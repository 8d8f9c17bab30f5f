#pragma once

#include "entropy/buckets.hpp"
#include "model/lz/known_words.hpp"

namespace aifv::detail {

struct found_word {
    std::uint32_t size = 0; ///< Zero if there is none.
    bucketed coded;         ///< Its text symbol, with its tier and place as one raw number.
};

/// The longest known word that `text` starts with. Reads 16 bytes.
found_word find_known_word(const std::uint8_t* text);

/// Whether it is worth looking for one after `before`: not in the middle of another.
inline bool may_start_word(std::uint8_t before, std::uint8_t first) {
    const auto is_from = [](char a, std::uint8_t byte) { return byte >= a && byte < a + 26; };
    return is_from('A', first) || (is_from('a', first) && !is_from('a', before));
}

} // namespace aifv::detail
