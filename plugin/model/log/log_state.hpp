#pragma once

// What the log model has learnt. The encoder and the decoder change it through the same calls.

#include "model/log/skeleton_catalogue.hpp"
#include "model/log/value_memory.hpp"

namespace aifv::detail {

struct log_state {
    format_version version = format_version::usual;
    skeleton_catalogue catalogue;
    value_memory values;

    /// The origin from which it differs only in what the catalogue and the values keep track of.
    const log_state* near_origin = nullptr;

    /// Goes back to `origin`, or forgets all if that is null. It keeps its memory.
    void reset(format_version of, const log_state* origin) {
        if (origin == nullptr) {
            version = of;
            catalogue.clear(version);
            values.clear();
        } else if (origin == near_origin) {
            catalogue.return_to(origin->catalogue);
            values.return_to(origin->values);
        } else {
            *this = *origin;
        }
        near_origin = origin;
    }
    /// Call before it serves as an origin.
    void settle() {
        catalogue.settle();
        values.settle();
    }

    /// Runs `code`, which changes it. What a failure leaves half done, nothing has kept track of.
    template <class Code>
    auto change(Code code) {
        try {
            return code();
        } catch (...) {
            near_origin = nullptr;
            throw;
        }
    }

    /// The bytes that it holds beside its own.
    [[nodiscard]] std::size_t memory() const {
        return catalogue.memory() + values.remembered.items().size_bytes();
    }

    /// Call after a piece that has filled the catalogue.
    AIFV_NEVER_INLINE void evict(lz_history& history) {
        near_origin = nullptr;
        const value previous = catalogue.columns[previous_variable].latest;
        catalogue.clear(version);
        catalogue.columns[previous_variable].latest = previous;
        if (!feature::listed_text.is_in(version))
            history.sources.clear();
    }

    void adopt(column& of, const recipe& sent) {
        catalogue.adopt(of, sent);
        if (sent.has_key() && feature::rankings.is_in(version))
            values.prepare_for_keys();
    }

    /// The value that came after the column's key last time. If the recipe has a key, then from
    /// version 3 the one before that comes next in memory.
    template <format_version Version>
    AIFV_ALWAYS_INLINE value* follower(const column* columns, const slot& at, const column& of) {
        constexpr unsigned owner_shift = 38;
        if (!of.recipe.has_key())
            return &values.followers[scramble(columns[previous_variable].latest +
                                              (std::uint64_t{of.family} << owner_shift))];
        const value key = of.recipe.kind == recipe::form::keyed
                              ? columns[of.recipe.source].latest
                              : skeleton_in(catalogue.trail(), of.recipe.source);
        if constexpr (!feature::rankings.is_in(Version))
            return &values.followers[scramble(key + (std::uint64_t{of.family} << owner_shift))];
        return (*values.keyed_followers)[scramble(key + (std::uint64_t{at.column} << owner_shift))]
            .data();
    }

    /// What the recipe counts a difference from. Only its number counts.
    AIFV_ALWAYS_INLINE static value recipe_base(const column* columns, const slot& at,
                                                const column& of, const value* follower) {
        if (of.recipe.has_key())
            return *follower;
        return of.recipe.scaled(columns[of.recipe.source].latest) +
               (of.recipe.kind == recipe::form::offset ? at.offset : 0);
    }

    /// Gives a slot its column's latest value, which is all that the column_habit does.
    AIFV_ALWAYS_INLINE static value follow_column(column* columns, slot& at) {
        return columns[previous_variable].latest = at.last = columns[at.column].latest;
    }

    /// Makes one of the column's recent values its latest.
    AIFV_ALWAYS_INLINE static value promote_recent(column& of, unsigned back) {
        const value moved = of.recent(back);
        for (; back > 0; --back)
            of.recent(back) = of.recent(back - 1);
        return of.recent(0) = moved;
    }
    /// For a value that has not been promoted.
    AIFV_ALWAYS_INLINE static void push_recent(column& of, value seen) {
        of.changes += seen != of.latest ? 1 : 0;
        of.recent(0) = seen;
    }

    /// Lets the recipe learn from a value that has been coded. Call it before note_value.
    template <format_version Version>
    AIFV_ALWAYS_INLINE static void note_for_recipe(column* columns, slot& at, const column& of,
                                                   value* follower, value seen) {
        if (of.recipe.kind != recipe::form::near) {
            if (of.recipe.kind == recipe::form::offset)
                at.offset = seen - of.recipe.scaled(columns[of.recipe.source].latest);
            else if constexpr (feature::rankings.is_in(Version))
                follower[1] = follower[seen == follower[0] ? 1 : 0];
        }
        *follower = seen;
        columns[previous_variable].latest = seen;
    }

    AIFV_ALWAYS_INLINE static void note_value(slot& at, std::uint32_t slot_index, column& of,
                                              value seen) {
        of.latest = at.last = seen;
        of.last_slot = slot_index;
    }

    /// For a symbol that was not a kept habit. Call it before note_value.
    AIFV_ALWAYS_INLINE void note_symbol(slot& at, std::uint32_t slot_index, column& of,
                                        unsigned symbol) {
        catalogue.count_symbol(at, of, slot_index);
        at.usual.saw(symbol);
    }
};

} // namespace aifv::detail
