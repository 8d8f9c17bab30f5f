#pragma once

#include "model/log/decode/vocabulary.hpp"
#include "model/log/log_state.hpp"

namespace aifv::detail {

/// Decodes the body of a log block: its pieces, each a skeleton's name and its values.
class log_decoder {
public:
    /// Goes back to `origin`, or forgets all if that is null. It keeps its memory.
    void reset(format_version version, const log_decoder* origin);
    /// Call before it serves as an origin.
    void settle() { state_.settle(); }
    [[nodiscard]] const log_state& state() const { return state_; }

    struct sources {
        lz_history& history;
        vocabulary& words;
    };
    /// Returns the block, which is no larger than `room`. It lies there or in the decoder's memory.
    byte_view decode(symbol_reader& in, sources from, std::uint64_t pieces,
                     std::span<std::uint8_t> room);

    [[nodiscard]] std::size_t memory() const {
        return sizeof *this + state_.memory() + kept_blocks_.size();
    }

private:
    template <format_version Version>
    class pieces_reader;

    log_state state_;
    byte_buffer aside_;
    /// Small blocks are decoded end to end, so that a flushed line finds the lines before it.
    byte_buffer kept_blocks_;
    std::uint32_t produced_ = 0;
};

} // namespace aifv::detail
