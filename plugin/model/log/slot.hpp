#pragma once

#include "model/log/habit.hpp"
#include "model/log/shape.hpp"

namespace aifv::detail {

/// While a slot keeps this habit, its variable is as good as text and changes nothing.
inline constexpr habit constant_habit{value_symbol::same_in_slot, habit::settled_streak};

/// A variable's place in a skeleton.
struct slot {
    value last = 0;
    habit usual{value_symbol::reshape, 0};
    std::uint16_t column = 0;
    std::uint16_t literals = 0; ///< Bytes of the skeleton between the previous slot and this one.
    std::uint8_t text_size = 0; ///< For the decoder: if not zero, `text` spells `last`.
    std::array<std::uint8_t, 16> text{};
};

inline constexpr unsigned echo_reach = value_symbol::reshape - value_symbol::echo;

/// The slots, of any skeletons, that stand in the same surroundings. Where those recur within one
/// skeleton, as in a table's row, each occurrence has a column, and together they are a family.
struct column {
    value latest = 0;
    std::uint32_t changes = 0; ///< Where `latest` is in the ring.
    std::uint32_t last_slot = 0;
    std::uint16_t context = 0; ///< Its own, or zero.
    std::uint16_t coded = 0;   ///< Symbols so far, until it has a context.
    std::uint16_t family = 0;  ///< The first column of its family.
    std::uint16_t sibling = 0; ///< The next one, or zero.
    std::array<std::uint16_t, 4>
        spread{}; ///< For the encoder: how far each base is from new numbers.
    std::array<value, 8> ring{};
    std::uint64_t key = 0;
    std::uint16_t newest = 0; ///< In a family's first: the member that got a slot last.
    std::uint16_t owner = 0;  ///< In a family's first: the skeleton that got it.

    [[nodiscard]] const value& recent(unsigned back) const {
        return ring[(changes - back) % ring.size()];
    }
};

/// The shared context for a slot's symbol, by habit::index().
inline constexpr auto context_for_habit = [] {
    using namespace value_symbol;
    std::array<std::uint8_t, 8 * std::size_t{count}> contexts{};
    for (unsigned index = 0; index < contexts.size(); ++index) {
        const unsigned symbol = index / 8;
        const unsigned streak = index % 8;
        const unsigned bucket = (symbol - difference) % difference_range;
        const unsigned kind = streak >= habit::settled_streak   ? 15
                              : symbol < follower && streak > 0 ? 12 + symbol
                              : symbol <= follower              ? symbol
                              : symbol < echo                   ? 4
                              : symbol < reshape                ? 5
                              : symbol == reshape               ? 14
                              : symbol < plain                  ? 3
                              : symbol < plain + 12             ? 6
                              : symbol < difference             ? 7
                              : bucket < 8                      ? 8
                              : bucket < 13                     ? 9
                              : bucket < 18                     ? 10
                                                                : 11;
        contexts[index] = static_cast<std::uint8_t>(context::value + kind);
    }
    return contexts;
}();

inline context_choice contexts_for(habit usual, const column& of) {
    const unsigned shared = context_for_habit[usual.index()];
    return {of.context != 0 && !usual.settled() ? of.context : shared, shared};
}

} // namespace aifv::detail
