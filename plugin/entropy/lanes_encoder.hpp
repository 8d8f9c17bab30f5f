#pragma once

#include "entropy/byte_counter.hpp"
#include "entropy/write_kernels.hpp"

namespace aifv::detail {

/// Codes the blocks of the bytes model.
class lanes_encoder {
public:
    byte_counts count(byte_view block) { return counter_.count(block); }

    /// Appends a payload and returns true if it can be made smaller than `limit`; else changes
    /// nothing. The block holds at least lane_count bytes, of two values or more.
    bool encode(byte_view block, const byte_counts& counts, std::size_t limit, lane_trees& trees,
                byte_buffer& out);

    void reset() { standing_.clear(); }

private:
    void make_tables(const tree_pair& pair);
    const write_entry* couples_for(std::size_t block_size);

    byte_counter counter_;
    pair_maker maker_;
    std::vector<symbol_count> listed_;
    tree_pair standing_;
    tree_pair fresh_;

    // The tables are for the pair that was last written with, whether or not that block was kept.
    tree_pair tabled_;
    std::vector<codeword_pair> codewords_;
    std::array<write_entry, byte_values> singles_{};
    raw_buffer<write_entry> couples_;
    bool has_couples_ = false;
};

} // namespace aifv::detail
