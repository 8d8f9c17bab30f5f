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
    const Item& operator[](std::uint64_t hash) const { return items_[hash >> (64 - Bits)]; }
    void clear() { items_.fill(Item{}); }

private:
    std::array<Item, std::size_t{1} << Bits> items_{};
};

/// The same, for a table that every segment uses. It notes which of its cache lines have been
/// touched and resets only those, since resetting all would take a small batch much of its time.
template <class Item, unsigned Bits>
class tracked_table {
public:
    AIFV_ALWAYS_INLINE Item& operator[](std::uint64_t hash) {
        const auto place = static_cast<std::size_t>(hash >> (64 - Bits));
        lines_[place / line_size] = line::touched;
        return items_[place];
    }

    void clear() {
        for_each_line(
            [](const std::uint8_t* marks) { return ~places_with(marks, line::clean); },
            [&](std::size_t at) { std::fill_n(&items_[at * line_size], line_size, Item{}); });
        lines_ = {};
    }

    /// Call before it serves as an origin.
    void settle() { std::ranges::replace(lines_, line::touched, line::inherited); }
    void return_to(const tracked_table& origin) {
        for_each_line([](const std::uint8_t* marks) { return places_with(marks, line::touched); },
                      [&](std::size_t at) {
                          std::memcpy(&items_[at * line_size], &origin.items_[at * line_size],
                                      line_size * sizeof(Item));
                          lines_[at] = line::inherited;
                      });
    }

private:
    static constexpr std::size_t line_size = 64 / sizeof(Item);
    /// Not a plain byte, since compilers assume that storing one may change anything.
    enum class line : std::uint8_t { clean, touched, inherited };

    static std::uint32_t places_with(const std::uint8_t* marks, line wanted) {
        return places_of(marks, static_cast<std::uint8_t>(wanted));
    }
    /// `select` takes the marks of 32 lines, and returns a bit for each that is to be visited.
    template <class Select, class Visit>
    void for_each_line(Select select, Visit visit) {
        const auto* const marks = reinterpret_cast<const std::uint8_t*>(lines_.data());
        for (std::size_t first = 0; first < lines_.size(); first += 32)
            for (std::uint32_t chosen = select(marks + first); chosen != 0; chosen &= chosen - 1)
                visit(first + static_cast<std::size_t>(std::countr_zero(chosen)));
    }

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
