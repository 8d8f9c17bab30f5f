#include "model/lz/word_finder.hpp"

#include "model/alphabets.hpp"

namespace aifv::detail {
namespace {

/// The known words, chained by their first four letters, the longest first.
class word_index {
public:
    word_index() {
        for (std::uint16_t rank = 0; rank < known_word_count; ++rank) {
            const char* const word = known_words[rank];
            sizes[rank] = static_cast<std::uint8_t>(std::strlen(word));
            std::uint16_t* link = &heads[head_of(reinterpret_cast<const std::uint8_t*>(word))];
            while (*link != 0 && sizes[*link - 1] > sizes[rank])
                link = &next[*link - 1];
            next[rank] = std::exchange(*link, static_cast<std::uint16_t>(rank + 1));
        }
    }

    static std::size_t head_of(const std::uint8_t* text) {
        return (load<std::uint32_t>(text) | 0x20202020) * 0x9E3779B1U >> (32 - head_bits);
    }

    static constexpr unsigned head_bits = 13;
    std::array<std::uint16_t, 1 << head_bits> heads{}; ///< Ranks plus one, as are the next.
    std::array<std::uint16_t, known_word_count> next{};
    std::array<std::uint8_t, known_word_count> sizes{};
};

} // namespace

found_word find_known_word(const std::uint8_t* text) {
    static const word_index index;
    constexpr std::uint64_t case_bits = 0x2020202020202020;
    const letter_case how = text[0] >= 'a'   ? letter_case::lower
                            : text[1] >= 'a' ? letter_case::capital
                                             : letter_case::upper;
    // Flipping the bits that should be clear leaves small letters only where the case is right.
    const std::uint64_t flipped = how == letter_case::upper ? case_bits : 0;
    const std::uint64_t head =
        load<std::uint64_t>(text) ^ (flipped | (how == letter_case::capital ? 0x20 : 0));
    const std::uint64_t tail = load<std::uint64_t>(text + 8) ^ flipped;
    for (unsigned link = index.heads[word_index::head_of(text)]; link != 0;
         link = index.next[link - 1]) {
        const unsigned rank = link - 1;
        const auto* const word = reinterpret_cast<const std::uint8_t*>(known_words[rank]);
        const std::uint64_t differ = head ^ load<std::uint64_t>(word);
        const auto same =
            static_cast<unsigned>(
                differ != 0 ? std::countr_zero(differ)
                            : 64 + std::countr_zero(tail ^ load<std::uint64_t>(word + 8))) /
            8;
        if (same >= index.sizes[rank]) {
            const word_tier tier = word_tier::of(rank);
            return {index.sizes[rank],
                    {text_symbol::known_word + static_cast<unsigned>(how),
                     word_tier::bits + tier.place_bits(),
                     tier.index << tier.place_bits() | (rank - tier.first_rank())}};
        }
    }
    return {};
}

} // namespace aifv::detail
