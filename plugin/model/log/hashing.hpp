#pragma once

#include "support/raw_memory.hpp"

#include <array>

namespace aifv::detail {

constexpr std::uint64_t scramble(std::uint64_t bits) {
    return bits * 0x9E3779B97F4A7C15;
}

/// A table whose place for a hash is the hash's top `Bits` bits, which are its good ones.
template <class Item, unsigned Bits>
class hashed_table {
public:
    Item& operator[](std::uint64_t hash) { return items_[hash >> (64 - Bits)]; }
    void clear() { items_.fill(Item{}); }

private:
    std::array<Item, std::size_t{1} << Bits> items_{};
};

/// The same, for a table that every segment uses. It notes which of its cache lines have been
/// touched and clears only those, since clearing all would take a small batch much of its time.
template <class Item, unsigned Bits>
class tracked_table {
public:
    AIFV_ALWAYS_INLINE Item& operator[](std::uint64_t hash) {
        const auto place = static_cast<std::size_t>(hash >> (64 - Bits));
        lines_[place / line_size] = line::touched;
        return items_[place];
    }

    void clear() {
        const auto* const bytes = reinterpret_cast<const std::uint8_t*>(lines_.data());
        for (std::size_t first = 0; first < lines_.size(); first += 32)
            for (std::uint32_t marks =
                     places_of(bytes + first, static_cast<std::uint8_t>(line::touched));
                 marks != 0; marks &= marks - 1)
                std::fill_n(&items_[(first + static_cast<std::size_t>(std::countr_zero(marks))) *
                                    line_size],
                            line_size, Item{});
        lines_ = {};
    }

private:
    static constexpr std::size_t line_size = 64 / sizeof(Item);
    /// Not a plain byte, since compilers assume that storing one may change anything.
    enum class line : std::uint8_t { clean, touched };

    std::array<Item, std::size_t{1} << Bits> items_{};
    std::array<line, (std::size_t{1} << Bits) / line_size> lines_{};
};

/// For the encoder's look-up tables: inlined, since its keys are short. Reads up to 8 bytes past
/// the text.
AIFV_ALWAYS_INLINE std::uint64_t text_hash(const std::uint8_t* text, std::size_t size) {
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
