#pragma once

#include "entropy/read_kernels.hpp"
#include "entropy/symbol_tally.hpp"
#include "support/on_demand.hpp"

namespace aifv::detail {

/// Decodes the blocks of the bytes model.
class lanes_decoder {
public:
    /// Fills `block`, and returns how many pairs the payload brought. Eight bytes past the payload
    /// must be readable. `tally` may be null.
    unsigned decode(byte_view payload, std::span<std::uint8_t> block, lane_trees& trees,
                    symbol_tally* tally);

    void reset(format_version version) {
        version_ = version;
        plain_.clear();
    }

private:
    struct lanes;

    void take_pair(bit_reader& header);
    void prepare_table(std::size_t payload_size, std::size_t block_size);
    void read_in_step(lanes& from, std::span<std::uint8_t> block, symbol_tally* tally);
    void read_apart(lanes& from, std::span<std::uint8_t> part);

    format_version version_ = format_version::usual;
    tree_pair pair_;
    std::vector<table_entry> plain_;
    on_demand<read_table> table_;
    bool table_is_stale_ = true;
    on_demand<entry_lists> lists_;
    byte_buffer symbols_; ///< Room for those of each lane.
};

} // namespace aifv::detail
