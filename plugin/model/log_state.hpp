#pragma once

// What the log model has learnt. The encoder and the decoder change it through the same calls.

#include "model/shape.hpp"
#include "model/text_history.hpp"

namespace aifv::detail {

/// The symbol that keeps coming at some place. Once it is settled it is no longer coded there:
/// one number counts the habits kept until the next is broken. That gets below the 0.4 bits that
/// a symbol costs at least.
class habit {
public:
    static constexpr unsigned settled_streak = 4;

    constexpr habit(unsigned symbol, unsigned streak)
        : state_(static_cast<std::uint16_t>(8 * symbol + streak)) {}

    [[nodiscard]] unsigned symbol() const { return state_ / 8U; }
    /// How often it has been repeated, up to settled_streak.
    [[nodiscard]] unsigned streak() const { return state_ % 8U; }
    [[nodiscard]] bool settled() const { return (state_ & settled_streak) != 0; }
    /// The symbol and the streak as one small number.
    [[nodiscard]] unsigned index() const { return state_; }
    bool operator==(const habit&) const = default;

    void saw(unsigned actual) {
        const unsigned kept = state_ + (settled() ? 0U : 1U);
        const unsigned same = 0U - (actual == symbol() ? 1U : 0U); // a branch here is a coin toss
        state_ = static_cast<std::uint16_t>((kept & same) | (8 * actual & ~same));
    }

private:
    std::uint16_t state_;
};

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
AIFV_ALWAYS_INLINE void move_to_front(std::array<Item, Size>& items, Item item) {
    Item carried = item;
    AIFV_UNROLL(8)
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
    std::vector<skeleton> skeletons{1};  ///< The first stands for "none".
    std::vector<slot> slots{echo_reach}; ///< The first few are only there to be echoed.
    std::vector<column> columns{1};      ///< Likewise.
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
        const unsigned symbol = before.usual.symbol();
        const unsigned record = symbol >= skeleton_symbol::fresh      ? 2
                                : before.usual.streak() > 1           ? 3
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

/// The values seen so far, in the ways that symbols refer to them.
struct value_memory {
    static constexpr std::size_t max_remembered = 1 << 16;
    /// A new number is worth remembering from this bucket on: 512 and up.
    static constexpr unsigned memorable_bucket = number_buckets::count(9);

    std::array<shape, word_shape + 1> shapes{};
    std::vector<std::uint16_t> recent_shapes{0}; ///< All shapes' indices, the latest first.
    byte_buffer words;
    std::vector<value> remembered; ///< A ring, which grows to its full size.
    std::uint32_t remembered_count = 0;
    std::array<value, 1 << 13> followers{};
    value previous = 0;

    value_memory() { shapes[word_shape] = ~shape{0}; } // it fits no number

    value& follower(const column& of) {
        return followers[scramble(previous + (std::uint64_t{of.family} << 38)) >> 51];
    }

    /// Call before a piece, with its number of variables.
    void prepare_to_remember(std::size_t count) {
        if (remembered.size() < std::min(remembered_count + count, max_remembered)) [[unlikely]]
            remembered.resize(std::min(2 * (remembered_count + count) + 256, max_remembered));
    }
    void remember(value seen) { remembered[remembered_count++ % max_remembered] = seen; }

    void add_shape(shape fresh) {
        shapes[recent_shapes.size()] = fresh;
        recent_shapes.push_back(static_cast<std::uint16_t>(recent_shapes.size()));
        promote(recent_shapes, recent_shapes.size() - 1);
    }
};

struct log_state {
    skeleton_dictionary dictionary;
    value_memory values;

    /// The bytes that it holds beside its own.
    [[nodiscard]] std::size_t memory() const {
        return std::span(dictionary.skeletons).size_bytes() +
               std::span(dictionary.slots).size_bytes() +
               std::span(dictionary.columns).size_bytes() +
               std::span(values.remembered).size_bytes() + values.words.size();
    }

    /// Call after each piece. Returns whether the dictionary was evicted.
    bool evict_if_full(text_history& history) {
        if (!dictionary.full()) [[likely]]
            return false;
        dictionary = {};
        history.skeleton_starts.clear();
        return true;
    }
};

/// Learns from every variable but one that keeps the constant_habit.
AIFV_ALWAYS_INLINE void note_value(skeleton_dictionary& dictionary, value_memory& values, slot& at,
                                   column& of, value& follower, value seen, unsigned symbol) {
    constexpr unsigned busy = 16;
    if (of.coded < busy) [[unlikely]]
        if (!at.usual.settled() && ++of.coded == busy && dictionary.next_context < context::total)
            of.context = static_cast<std::uint16_t>(dictionary.next_context++);
    follower = seen;
    values.previous = seen;
    of.changes += seen != of.latest ? 1 : 0;
    of.ring[of.changes % of.ring.size()] = seen;
    of.latest = seen;
    of.last_slot = static_cast<std::uint32_t>(&at - dictionary.slots.data());
    at.last = seen;
    at.usual.saw(symbol);
}

} // namespace aifv::detail
