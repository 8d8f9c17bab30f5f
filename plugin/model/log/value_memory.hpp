#pragma once

#include "entropy/raw_memory.hpp"
#include "model/log/hashing.hpp"
#include "model/log/move_to_front.hpp"
#include "model/log/slot.hpp"

namespace aifv::detail {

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

} // namespace aifv::detail
