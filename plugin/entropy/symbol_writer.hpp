#pragma once

#include "entropy/code_planner.hpp"

namespace aifv::detail {

/// Gives a block's symbols their codes, and lays out its payload.
class symbol_writer {
public:
    explicit symbol_writer(const context_layout& layout) : layout_(layout), planner_(layout) {}

    /// Goes back to the codes of `origin`, or to none if that is null, and keeps its memory.
    void reset(const planning_effort& effort, const symbol_writer* origin);
    /// Makes a pair stand that the decoder has from elsewhere. It must have an escape.
    void adopt(unsigned context, std::span<const pair_entry> pair);

    /// Chooses new pairs where they pay, and returns whether there are any.
    bool plan(std::span<const symbol_list> lanes);

    /// Room for the pairs and the symbols, in bytes.
    [[nodiscard]] std::size_t bound(std::span<const symbol_list> lanes) const;

    /// Describes the new pairs, which stand from then on.
    void write_pairs(bit_writer& out, bool (*belongs)(unsigned context));
    /// Starts in `tree`, and returns the tree that the lane ends in.
    unsigned write_lane(bit_writer& out, const symbol_list& lane, unsigned tree) const;
    /// Fills the rest of the payload, so that the first lane's first field is at its very top.
    static void write_raw_fields(bit_writer& out, std::span<const symbol_list> lanes);

    /// Goes back to the codes that stood before the last block, which will not be sent.
    void retract_block();

private:
    using tables = std::array<std::vector<codeword_pair>, max_contexts>;

    void choose_table(unsigned context);

    context_layout layout_;
    code_planner planner_;
    const symbol_writer* origin_ = nullptr;
    standing_codes codes_; ///< Each is its own, or else the origin's.
    tables own_;
    std::vector<unsigned> with_pairs_; ///< The contexts that have had their own in this segment.
    std::span<const new_pair> pairs_;
    /// For each context that has just got a new pair, its own before. Otherwise spare memory.
    tables replaced_;
};

} // namespace aifv::detail
