#pragma once

#include "model/log/hashing.hpp"
#include "model/log/move_to_front.hpp"
#include "model/log/number_format.hpp"
#include "model/log/slot.hpp"

namespace aifv::detail {

/// The values seen so far, in the ways that symbols refer to them. It outlasts the dictionary.
struct value_memory {
    static constexpr std::size_t max_remembered = 1 << 16;
    /// A number is worth remembering if the amount sent for it has more bits than this.
    static constexpr unsigned memorable_bits = 9;

    std::array<number_format, word_shape + 1> formats{}; ///< By shape index.
    std::vector<std::uint16_t> recent_shapes;            ///< All shapes' indices, the latest first.
    raw_buffer<value> remembered;                        ///< A ring, which grows to its full size.
    std::uint32_t remembered_count = 0;
    hashed_table<value, 13> followers;

    /// Keeps its memory.
    void clear() {
        formats[word_shape] = {~shape{0}, layout::word}; // that spelling fits no number
        recent_shapes.assign(1, 0);
        remembered.clear();
        remembered_count = 0;
        followers.clear();
    }

    [[nodiscard]] const number_format& format(value of) const {
        return formats[shape_index_of(of)];
    }

    AIFV_ALWAYS_INLINE value& follower(const column& of, value key) {
        constexpr unsigned family_shift = 38;
        return followers[scramble(key + (std::uint64_t{of.family} << family_shift))];
    }

    AIFV_ALWAYS_INLINE void remember(value seen) {
        if (remembered_count < max_remembered)
            remembered.push_back(seen);
        else
            remembered.data()[remembered_count % max_remembered] = seen;
        ++remembered_count;
    }

    void add_shape(shape fresh) {
        formats[recent_shapes.size()] = format_of(fresh);
        recent_shapes.push_back(static_cast<std::uint16_t>(recent_shapes.size()));
        promote(recent_shapes, recent_shapes.size() - 1);
    }
};

} // namespace aifv::detail
