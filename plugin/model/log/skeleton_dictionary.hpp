#pragma once

#include "model/log/hashing.hpp"
#include "model/log/move_to_front.hpp"
#include "model/log/slot.hpp"
#include "model/lz/history.hpp"

namespace aifv::detail {

using skeleton_id = std::uint16_t;

struct skeleton {
    std::array<skeleton_id, 8> successors{}; ///< The latest first.
    std::uint32_t text = 0;                  ///< Where it starts in the history.
    std::uint32_t first_slot = 0;
    std::uint16_t size = 1; ///< With its end_mark.
    std::uint16_t slots = 0;
    habit usual{skeleton_symbol::fresh, 0}; ///< For the symbol that names the next skeleton.
};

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
    skeleton_id add(const lz_history& history);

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

} // namespace aifv::detail
