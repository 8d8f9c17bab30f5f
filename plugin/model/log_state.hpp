#pragma once

// What the log model has learnt. The encoder and the decoder change it through the same calls.

#include "model/shape.hpp"
#include "model/text_history.hpp"

namespace aifv::detail {

/// The symbol that keeps coming at some place. Once it is settled it is no longer coded there:
/// one number counts the habits kept until the next is broken. That gets below the 0.4 bits that
/// a symbol costs at least.
struct habit {
    std::uint16_t symbol = 0;
    std::uint16_t strength = 0;

    [[nodiscard]] bool settled() const { return strength >= 5; }
    void keep() { strength = static_cast<std::uint16_t>(strength + (strength < 10 ? 1 : 0)); }
    void saw(unsigned actual) {
        const unsigned kept = strength + (strength < 10 ? 1U : 0U);
        const bool forgiven = strength == 10;
        strength = static_cast<std::uint16_t>(actual == symbol ? kept : forgiven ? 5 : 0);
        symbol = forgiven ? symbol : static_cast<std::uint16_t>(actual);
    }
};

/// A variable's place in a skeleton.
struct slot {
    value last = 0;
    habit usual{value_symbol::reshape, 0};
    std::uint16_t column = 0;
    std::uint16_t literals = 0; ///< Bytes of the skeleton between the previous slot and this one.
};

/// The slots, of any skeletons, that stand in the same surroundings. Where those recur within one
/// skeleton, as in a table's row, each occurrence has a column, and together they are a family.
struct column {
    std::array<value, 8> recent{}; ///< The latest first.
    std::uint32_t last_slot = 0;
    std::uint16_t context = 0; ///< Its own, or zero.
    std::uint16_t coded = 0;   ///< Symbols so far, until it has a context.
    std::uint16_t family = 0;  ///< The first column of its family.
    std::uint16_t sibling = 0; ///< The next one, or zero.
    std::uint16_t newest = 0;  ///< In a family's first: the member that got a slot last.
    std::uint16_t owner = 0;   ///< In a family's first: the skeleton that got it.
    std::array<std::uint16_t, 4>
        spread{}; ///< For the encoder: how far each base is from new numbers.
    std::uint64_t key = 0;
};

using skeleton_id = std::uint16_t;

struct skeleton {
    std::array<skeleton_id, 8> successors{}; ///< The latest first.
    std::uint32_t text = 0;                  ///< Where it starts in the history.
    std::uint32_t first_slot = 0;
    std::uint16_t size = 1; ///< With its end_mark.
    std::uint16_t slots = 0;
    habit usual{skeleton_symbol::fresh, 0}; ///< For the symbol that names the next skeleton.
};

constexpr std::uint64_t scramble(std::uint64_t bits) {
    return bits * 0x9E3779B97F4A7C15;
}

/// Puts `item` first. The items before its old place move back; if it had none, the last is lost.
template <class Item, std::size_t Size>
[[gnu::always_inline]] inline void move_to_front(std::array<Item, Size>& items, Item item) {
    Item carried = item;
#pragma GCC unroll 8
    for (Item& place : items) {
        std::swap(place, carried);
        if (carried == item)
            break;
    }
}

template <class Item>
void promote(std::vector<Item>& items, std::size_t rank) {
    const Item item = items[rank];
    std::memmove(items.data() + 1, items.data(), rank * sizeof(Item));
    items[0] = item;
}

/// The skeletons, their slots and columns, and the order they come in. When it is full it is
/// evicted as a whole: the text stays in the history, so a skeleton still in use returns for the
/// price of one copy.
struct skeleton_dictionary {
    std::vector<skeleton> skeletons{1}; ///< The first stands for "none".
    std::vector<slot> slots;
    std::vector<column> columns{1}; ///< Likewise.
    std::vector<skeleton_id> recent;
    std::array<std::uint16_t, 1 << 14> families{};
    std::array<skeleton_id, 1 << 12> expectations{};
    std::uint64_t trail = 0; ///< The last skeletons, 16 bits each, the latest lowest.
    bool last_was_fresh = false;
    unsigned next_context = context::column;

    [[nodiscard]] bool full() const {
        return skeletons.size() >= 1 << 15 || slots.size() >= 1 << 18 || columns.size() >= 1 << 15;
    }

    /// Adds the skeleton that ends the history.
    skeleton_id add(const text_history& history);

    skeleton& last() { return skeletons[trail & 0xFFFF]; }
    skeleton_id& expected() { return expectations[scramble(trail << 16) >> 52]; }

    /// The context for the symbol that names the next skeleton.
    unsigned context_for_next() {
        const skeleton& before = last();
        if (before.successors[0] == 0)
            return context::skeleton_after + (last_was_fresh ? 1 : 0);
        const skeleton_id guess = expected();
        const unsigned agreement = guess == before.successors[0] ? 1 : guess != 0 ? 2 : 3;
        const unsigned symbol = before.usual.symbol;
        const unsigned record = symbol >= skeleton_symbol::fresh      ? 2
                                : before.usual.strength > 1           ? 3
                                : symbol == skeleton_symbol::expected ? 0
                                                                      : 1;
        return context::skeleton_after + 4 * agreement + record;
    }

    /// For a skeleton that was named by its age or its text.
    void push_recent(skeleton_id id) {
        if (recent.size() < 1 << 10)
            recent.push_back(id);
        recent.back() = id;
        promote(recent, recent.size() - 1);
    }

    void note(skeleton_id id, unsigned symbol) {
        skeleton& before = last();
        before.usual.saw(symbol);
        move_to_front(before.successors, id);
        expected() = id;
        trail = trail << 16 | id;
        last_was_fresh = symbol == skeleton_symbol::fresh;
    }

private:
    std::uint16_t column_for(std::uint64_t key, skeleton_id owner);
};

/// The shared context for a slot's symbol, by its habit's symbol.
inline constexpr auto class_of_value_symbol = [] {
    using namespace value_symbol;
    std::array<std::uint8_t, count> classes{};
    for (unsigned symbol = 0; symbol < count; ++symbol) {
        const unsigned bucket = (symbol - difference) % difference_range;
        const unsigned kind = symbol <= follower    ? symbol
                              : symbol == stride    ? 5
                              : symbol < echo       ? 4
                              : symbol < reshape    ? 5
                              : symbol == reshape   ? 14
                              : symbol < plain      ? 3
                              : symbol < plain + 12 ? 6
                              : symbol < difference ? 7
                              : bucket < 8          ? 8
                              : bucket < 13         ? 9
                              : bucket < 18         ? 10
                                                    : 11;
        classes[symbol] = static_cast<std::uint8_t>(kind);
    }
    return classes;
}();

struct context_choice {
    unsigned optional;
    unsigned shared;
};

inline context_choice contexts_for(habit usual, const column& of) {
    constexpr unsigned broken_habit = context::value + 15;
    if (usual.settled())
        return {broken_habit, broken_habit};
    const bool steady = usual.symbol <= value_symbol::same_in_slot && usual.strength > 0;
    const unsigned shared =
        context::value + class_of_value_symbol[usual.symbol] + (steady ? 12 : 0);
    return {of.context != 0 ? of.context : shared, shared};
}

/// The values seen so far, in the ways that symbols refer to them.
struct value_memory {
    static constexpr std::size_t max_remembered = 1 << 16;
    /// A new number is worth remembering from this bucket on: 512 and up.
    static constexpr unsigned memorable_bucket = number_buckets::count(9);

    std::vector<shape> shapes{0};
    std::vector<std::uint16_t> recent_shapes{0};
    byte_buffer words;
    std::vector<value> remembered; ///< A ring.
    std::uint32_t remembered_count = 0;
    std::array<value, 1 << 13> followers{};
    std::array<value, 16> echoes{}; ///< A ring.
    unsigned echo_count = 0;
    value previous = 0;
    std::uint64_t stride = 0;

    value& follower(const column& of) {
        return followers[scramble(previous + (std::uint64_t{of.family} << 38)) >> 51];
    }
    [[nodiscard]] value strode(const slot& at) const {
        return make_value(shape_index_of(at.last), number_of(at.last + stride));
    }
    [[nodiscard]] value echoed(unsigned back) const { return echoes[(echo_count - 1 - back) % 16]; }
    void echo(value seen) { echoes[echo_count++ % 16] = seen; }

    /// What plain numbers and the three kinds of difference count from.
    [[nodiscard]] std::array<std::uint64_t, 4> bases(const slot& at, const column& of) const {
        return {0, number_of(of.recent[0]), number_of(at.last), number_of(previous)};
    }

    void remember(value seen) {
        if (remembered.size() < max_remembered)
            remembered.push_back(seen);
        else
            remembered[remembered_count % max_remembered] = seen;
        ++remembered_count;
    }

    unsigned add_shape(shape fresh) {
        recent_shapes.insert(recent_shapes.begin(), static_cast<std::uint16_t>(shapes.size()));
        shapes.push_back(fresh);
        return recent_shapes[0];
    }
};

struct log_state {
    std::unique_ptr<skeleton_dictionary> dictionary = std::make_unique<skeleton_dictionary>();
    value_memory values;

    /// Call after each piece. Returns whether the dictionary was evicted.
    bool evict_if_full(text_history& history) {
        if (!dictionary->full()) [[likely]]
            return false;
        dictionary = std::make_unique<skeleton_dictionary>();
        history.skeleton_starts.clear();
        return true;
    }
};

/// Whether a settled habit foretells the value that the slot already has. If it comes true, the
/// variable is as good as text, and only note_constant is needed.
[[gnu::always_inline]] inline bool foretells_no_change(const slot& at, const column* columns) {
    return at.usual.settled() && (at.usual.symbol == value_symbol::same_in_slot ||
                                  (at.usual.symbol == value_symbol::same_in_column &&
                                   columns[at.column].recent[0] == at.last));
}

[[gnu::always_inline]] inline void note_constant(value_memory& values, slot& at) {
    at.usual.keep();
    values.echo(at.last);
}

[[gnu::always_inline]] inline void note_value(skeleton_dictionary& dictionary, value_memory& values,
                                              slot& at, column& of, value seen, unsigned symbol) {
    constexpr unsigned busy = 16;
    if (of.coded < busy && !at.usual.settled() && ++of.coded == busy &&
        dictionary.next_context < context::total)
        of.context = static_cast<std::uint16_t>(dictionary.next_context++);
    values.follower(of) = seen;
    values.previous = seen;
    values.stride = seen != at.last ? seen - at.last : values.stride;
    values.echo(seen);
    if (symbol >= value_symbol::plain) {
        const std::array<value, 8> older = of.recent;
        std::memcpy(&of.recent[1], older.data(), 7 * sizeof(value));
        of.recent[0] = seen;
    } else {
        move_to_front(of.recent, seen);
    }
    of.last_slot = static_cast<std::uint32_t>(&at - dictionary.slots.data());
    at.last = seen;
    at.usual.saw(symbol);
}

} // namespace aifv::detail
