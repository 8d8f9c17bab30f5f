#pragma once

// From the bits of all lanes to entries of the read_table. These loops check no bounds. No lane may
// stand at position 0, and they load up to eight bytes from each position that one reaches.

#include "entropy/lanes.hpp"
#include "entropy/read_table.hpp"

namespace aifv::detail {

/// In a round, each lane makes this many look-ups.
inline constexpr std::size_t round_steps = max_field_bits / max_codeword_bits;

/// The entries that each lane has looked up: one lane's list after the other.
struct entry_lists {
    static constexpr std::size_t most_rounds = 64;
    static constexpr std::size_t list_size = most_rounds * round_steps;

    std::uint32_t entries[lane_count * list_size];
};

/// For entry_width::one, where the lanes keep in step. Writes the bytes of the block.
AIFV_DECLARE_VARIANTS(void read_bytes(const read_table& table, const std::uint8_t* payload,
                                      lane_cursor* lanes, std::size_t rounds, std::uint8_t* out))

AIFV_DECLARE_VARIANTS(void read_entries(const read_table& table, const std::uint8_t* payload,
                                        lane_cursor* lanes, std::size_t rounds, entry_lists& lists))

} // namespace aifv::detail
