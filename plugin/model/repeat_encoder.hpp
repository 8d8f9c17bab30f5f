#pragma once

#include "model/block_decoder.hpp"
#include "model/repeat_finder.hpp"

namespace aifv::detail {

/// Decides which stretches of a segment become blocks of the kind `repeat`.
class repeat_encoder {
public:
    /// Starts a segment, from `origin` unless that is null, and keeps its memory.
    void reset(bool is_wanted, bool starts_stream, const block_decoder* origin);

    /// Takes the segment's next data, which must last until all of it is in blocks.
    void start(byte_view data);

    struct repeat {
        std::size_t start = 0; ///< Counted from the end of the last block.
        std::size_t size = 0;
        repeat_source source{};
    };
    /// The first repeat that is worth a block, in the data that is not in one yet. If there is
    /// none, it is an empty one at the end.
    repeat next();
    /// False if the blocks before that repeat have ruled it out.
    [[nodiscard]] bool is_allowed() const { return earlier_.is_available(); }

    /// As earlier_data::kept_start().
    [[nodiscard]] byte_view kept_start() const { return earlier_.kept_start(); }

    /// Call for each block, of whichever kind.
    void note(block_kind kind, byte_view payload, byte_view data);

private:
    [[nodiscard]] std::size_t least_size() const;
    byte_view all_data();
    [[nodiscard]] bool is_plainly_short(repeat_finder::candidate around, std::size_t least) const;
    [[nodiscard]] repeat extend(byte_view all, repeat_finder::candidate around) const;

    const block_decoder* origin_ = nullptr;
    earlier_data earlier_;
    repeat_finder finder_;
    on_demand<block_decoder> decoder_;
    byte_view rest_;
    byte_view all_; ///< Empty until it is needed. Adding blocks writes the same bytes there.
    bool is_searched_ = false;
    /// Whether samples have agreed where the text between them does not, as in a stack trace that
    /// keeps coming with a new time. More of them must agree from then on.
    bool was_misled_ = false;
    std::size_t position_ = 0; ///< Of rest_, in the segment.
    repeat_source last_;       ///< If the last block was a repeat.
};

} // namespace aifv::detail
