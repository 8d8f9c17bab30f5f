#pragma once

// What the log model has learnt. The encoder and the decoder change it through the same calls.

#include "model/log/skeleton_dictionary.hpp"
#include "model/log/value_memory.hpp"

namespace aifv::detail {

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
    bool evict_if_full(lz_history& history) {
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
