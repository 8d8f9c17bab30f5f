#pragma once

// What the log model has learnt. The encoder and the decoder change it through the same calls.

#include "model/log/skeleton_dictionary.hpp"
#include "model/log/value_memory.hpp"

namespace aifv::detail {

/// What a column's recipe makes of the values so far.
struct forecast {
    value* follower;
    const value* base; ///< An address, so that it is loaded only if a symbol asks for it.
};

struct log_state {
    format_version version = format_version::latest;
    skeleton_dictionary dictionary;
    value_memory values;

    /// Keeps its memory.
    void clear(format_version of) {
        version = of;
        dictionary.clear(version);
        values.clear();
    }

    /// The bytes that it holds beside its own.
    [[nodiscard]] std::size_t memory() const {
        return dictionary.memory() + values.remembered.view().size_bytes();
    }

    /// Call after a piece that has filled the dictionary.
    AIFV_NEVER_INLINE void evict(lz_history& history) {
        const value previous = dictionary.columns[previous_variable].latest;
        dictionary.clear(version);
        dictionary.columns[previous_variable].latest = previous;
        if (version == format_version::one)
            history.sources.clear();
    }

    /// `computed` lends a place to a base that is nowhere else.
    AIFV_ALWAYS_INLINE forecast foresee(const column* columns, const slot& at, const column& of,
                                        value& computed) {
        const value& source = columns[of.recipe.source].latest;
        if (!of.recipe.computes()) [[likely]]
            return {&values.follower(of, columns[previous_variable].latest), &source};
        if (of.recipe.kind >= recipe::form::keyed) {
            value* const follower =
                &values.follower(of, of.recipe.kind == recipe::form::keyed
                                         ? source
                                         : skeleton_in(dictionary.trail(), of.recipe.source));
            return {follower, follower};
        }
        computed =
            of.recipe.scaled(source) + (of.recipe.kind == recipe::form::offset ? at.offset : 0);
        return {&values.follower(of, columns[previous_variable].latest), &computed};
    }

    /// For a slot that keeps the column_habit.
    AIFV_ALWAYS_INLINE static value follow_column(column* columns, slot& at) {
        return columns[previous_variable].latest = at.last = columns[at.column].latest;
    }

    /// Learns from a variable that keeps neither that nor the constant_habit. `moved` is how far
    /// back in the column the value was taken from, if it is to leave that place, and else zero.
    AIFV_ALWAYS_INLINE void note_value(column* columns, slot& at, std::uint32_t slot_index,
                                       column& of, value& follower, value seen, unsigned symbol,
                                       unsigned moved) {
        if (of.recipe.kind == recipe::form::offset) [[unlikely]]
            at.offset = seen - of.recipe.scaled(columns[of.recipe.source].latest);
        follower = seen;
        columns[previous_variable].latest = seen;
        if (moved != 0) {
            for (; moved > 0; --moved)
                of.recent(moved) = of.recent(moved - 1);
        } else {
            of.changes += seen != of.latest ? 1 : 0;
        }
        of.recent(0) = seen;
        note_symbol(at, slot_index, of, seen, symbol);
    }

    /// The part of that which even the simplest symbols and their contexts depend on.
    AIFV_ALWAYS_INLINE void note_symbol(slot& at, std::uint32_t slot_index, column& of, value seen,
                                        unsigned symbol) {
        dictionary.count_symbol(at, of, slot_index);
        of.latest = at.last = seen;
        of.last_slot = slot_index;
        at.usual.saw(symbol);
    }
};

} // namespace aifv::detail
