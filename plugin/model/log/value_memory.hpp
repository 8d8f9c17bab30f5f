#pragma once

#include "model/log/hashing.hpp"
#include "model/log/move_to_front.hpp"
#include "model/log/number_format.hpp"
#include "model/log/slot.hpp"
#include "support/on_demand.hpp"

namespace aifv::detail {

/// The values seen so far, in the ways that symbols refer to them. It outlasts the catalogue.
struct value_memory {
    static constexpr std::uint32_t max_remembered = 1 << 16;
    /// A number is remembered if it was costly: if the amount sent for it has more bits than this.
    static constexpr unsigned memorable_bits = 9;

    std::array<number_format, word_shape + 1> formats{}; ///< By shape index.
    std::vector<std::uint16_t> recent_shapes;            ///< All shapes' indices, the latest first.
    ring<value> remembered;
    tracked_table<value, 13> followers; ///< By a hash of a key: the value that came after it.
    /// From version 3, the recipes that have a key use this larger table instead. Each entry has
    /// the follower, and then the one before it.
    on_demand<tracked_table<std::array<value, 2>, 14>> keyed_followers;
    bool uses_keys = false;

    /// Keeps its memory.
    void clear() {
        formats[word_shape] = {~shape{0}, layout::word}; // that spelling fits no number
        recent_shapes.assign(1, 0);
        remembered.clear();
        followers.clear();
        uses_keys = false;
    }

    void settle() {
        followers.settle();
        if (uses_keys)
            keyed_followers->settle();
    }
    void return_to(const value_memory& origin) {
        recent_shapes = origin.recent_shapes;
        remembered.return_to(origin.remembered, max_remembered);
        followers.return_to(origin.followers);
        uses_keys = origin.uses_keys;
        if (uses_keys)
            keyed_followers->return_to(*origin.keyed_followers);
    }

    /// Call before a recipe with a key is first used.
    void prepare_for_keys() {
        if (!std::exchange(uses_keys, true))
            keyed_followers.get().clear();
    }

    [[nodiscard]] const number_format& format(value of) const {
        return formats[shape_index_of(of)];
    }

    AIFV_ALWAYS_INLINE void remember(value seen) { remembered.add(seen, max_remembered); }

    void add_shape(shape fresh) {
        formats[recent_shapes.size()] = format_of(fresh);
        recent_shapes.push_back(static_cast<std::uint16_t>(recent_shapes.size()));
        promote(recent_shapes, recent_shapes.size() - 1);
    }
};

} // namespace aifv::detail
