#pragma once

#include "model/log/hashing.hpp"
#include "model/log/move_to_front.hpp"
#include "model/log/ranking.hpp"
#include "model/log/slot.hpp"
#include "model/lz/history.hpp"

namespace aifv::detail {

using skeleton_id = std::uint16_t;

/// A trail holds the last four skeletons, the latest lowest.
constexpr skeleton_id skeleton_in(std::uint64_t trail, unsigned back) {
    return static_cast<skeleton_id>(trail >> 16 * back);
}

/// A stretch of the history.
struct text_extent {
    std::uint32_t start = 0;
    std::uint32_t size = 0;
};

struct skeleton {
    std::array<skeleton_id, 8> successors{}; ///< The latest first.
    std::uint32_t text = 0;                  ///< Where it starts in the history.
    std::uint32_t first_slot = 0;
    /// Where its last piece starts in the segment's data, plus one. Both directions start from that
    /// piece while it is still in memory, and touch only the slots that have changed.
    std::uint32_t last_piece = 0;
    std::uint16_t size = 1; ///< With its end_mark.
    std::uint16_t slots = 0;
    std::uint16_t tail = 0; ///< Bytes after the last slot, without the end_mark.
    // For the symbol that names the next skeleton:
    habit usual{skeleton_symbol::fresh, 0};
    std::uint16_t context = no_own_context;
    std::uint8_t until_context = 0;
};

/// The contexts that are to be handed out next.
struct unused_contexts {
    std::uint16_t for_column = context::for_columns;
    std::uint16_t for_slot = context::for_slots;
    std::uint16_t for_skeleton = context::for_skeletons;

    [[nodiscard]] bool include(unsigned id) const {
        return (id >= for_column && id < context::text_after_word) ||
               (id >= for_skeleton && id < context::for_slots) || id >= for_slot;
    }
};

/// The skeletons, their slots and columns, and the order they come in. When it is full it is
/// evicted as a whole: the text stays in the history, so a skeleton still in use returns for the
/// price of one copy.
class skeleton_catalogue {
public:
    static constexpr std::size_t max_skeletons = 1 << 15;
    static constexpr std::size_t max_slots = 1 << 18;
    static constexpr std::size_t max_columns = 1 << 15;
    static constexpr std::size_t max_recent = 1 << 10;

    large_vector<skeleton> skeletons; ///< The first stands for "none".
    large_vector<slot> slots;         ///< The first few are unused, so that any echo is in range.
    large_vector<column> columns;     ///< The first is previous_variable.
    std::vector<skeleton_id> recent;

    /// Keeps its memory.
    void clear(format_version version);
    /// Call before it serves as an origin.
    void settle();
    /// Takes back all that has changed since it was a copy of `origin`, unless it has been cleared.
    void return_to(const skeleton_catalogue& origin);
    /// The skeletons that have had a piece since then. Only their slots and columns have changed.
    [[nodiscard]] std::span<const skeleton_id> used() const { return used_.view(); }
    [[nodiscard]] std::span<const slot> slots_of(skeleton_id id) const {
        return std::span(slots).subspan(skeletons[id].first_slot, skeletons[id].slots);
    }
    [[nodiscard]] std::span<const ranking> rankings() const {
        return std::span(rankings_).first(used_rankings_);
    }

    [[nodiscard]] const unused_contexts& unused() const { return unused_; }
    [[nodiscard]] bool full() const { return full_; }
    [[nodiscard]] std::size_t memory() const;

    skeleton_id add(const lz_history& history, text_extent text);

    /// Sets a skeleton's last_piece.
    AIFV_ALWAYS_INLINE void place_piece(skeleton_id id, std::uint32_t position) {
        if (std::exchange(skeletons[id].last_piece, position) == 0) [[unlikely]]
            used_.push_back(id);
    }

    /// Gives a column the recipe that has been sent for it.
    void adopt(column& of, const recipe& sent);
    ranking& ranking_of(const column& of) { return rankings_[of.ranking - 1]; }

    skeleton& last() { return skeletons[static_cast<skeleton_id>(trail_)]; }
    [[nodiscard]] std::uint64_t trail() const { return trail_; }
    [[nodiscard]] skeleton_id expected() { return expectations_[trail_hash_]; }

    /// The contexts for the symbol that names the next skeleton. They go by whether the two
    /// predictions agree: the last skeleton's successor, and what followed the whole trail.
    AIFV_ALWAYS_INLINE context_choice contexts_for_next() {
        const skeleton& before = last();
        unsigned choice = last_was_fresh_ ? 1 : 0;
        if (before.successors[0] != 0) {
            const unsigned agreement =
                1U + (expected() != before.successors[0] ? 1 : 0) + (expected() == 0 ? 1 : 0);
            choice = 4 * agreement + record_of(before.usual);
        }
        return {before.context, context::skeleton_after + choice, context::skeleton};
    }

    /// For a skeleton that was named by its age or its text.
    void push_recent(skeleton_id id) {
        if (recent.size() < max_recent)
            recent.push_back(id);
        recent.back() = id;
        promote(recent, recent.size() - 1);
    }

    /// Learns that `id` came next, and was named by `symbol`.
    AIFV_ALWAYS_INLINE void note(skeleton_id id, unsigned symbol) {
        skeleton& before = last();
        if (before.until_context != 0 && !before.usual.settled() && --before.until_context == 0 &&
            unused_.for_skeleton < context::for_slots) [[unlikely]]
            before.context = unused_.for_skeleton++;
        before.usual.saw(symbol);
        move_to_front(before.successors, id);
        expectations_[trail_hash_] = id;
        trail_ = trail_ << 16 | id;
        trail_hash_ = scramble(trail_ << trail_shift_);
        last_was_fresh_ = symbol == skeleton_symbol::fresh;
    }

    /// Counts a symbol that a slot has coded, and gives it or its column a context when it is due.
    AIFV_ALWAYS_INLINE void count_symbol(slot& at, column& of, std::uint32_t slot_index) {
        if (at.usual.settled())
            return;
        if (of.until_context != 0) [[unlikely]] {
            if (--of.until_context == 0 && unused_.for_column < columns_end_)
                of.context = unused_.for_column++;
        } else if (at.until_context != 0 && of.last_slot != slot_index && --at.until_context == 0 &&
                   unused_.for_slot < max_contexts) [[unlikely]] {
            at.context = unused_.for_slot++;
        }
    }

private:
    /// A family's columns form a list. Each slot that a skeleton has in the family takes the next
    /// column of that list, so the family's first column notes how far the newest skeleton has
    /// come.
    struct family_link {
        std::uint64_t key = 0;
        column_id sibling = 0; ///< The column after this one, or zero.
        column_id newest = 0;  ///< The member that got a slot last,
        skeleton_id owner = 0; ///< and the skeleton that has that slot.
    };

    /// Sorts a skeleton by how well its successors have been predicted, to choose a context.
    static unsigned record_of(habit usual) {
        enum record : std::uint8_t { expected, successor, surprise, steady };
        if (usual.symbol() >= skeleton_symbol::fresh)
            return surprise;
        if (usual.streak() > 1)
            return steady;
        return usual.symbol() == skeleton_symbol::expected ? expected : successor;
    }
    column_id column_for(std::uint64_t key, skeleton_id owner);

    std::vector<ranking> rankings_;
    large_vector<family_link> links_; ///< By column.
    tracked_table<column_id, 14> families_;
    hashed_table<skeleton_id, 12> expectations_;
    raw_buffer<skeleton_id> used_;
    std::uint64_t trail_ = 0;
    std::uint64_t trail_hash_ = 0;
    bool last_was_fresh_ = false;
    bool full_ = false;
    std::uint8_t used_rankings_ = 0;
    unused_contexts unused_;

    // These depend on the format's version.
    unsigned trail_shift_ = 0;
    unsigned columns_end_ = 0;
    std::uint8_t until_own_context_ = 0;
};

} // namespace aifv::detail
