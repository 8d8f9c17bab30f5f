#pragma once

#include <aifv/report.hpp>

#include "entropy/byte_lanes.hpp"
#include "model/block_kind.hpp"
#include "model/log/log_decoder.hpp"

namespace aifv::detail {

/// Turns the payloads of one segment into blocks. Each model's memory is taken when first needed,
/// and kept for later segments.
class block_decoder {
public:
    /// Starts a segment.
    void reset(format_version version);

    /// Returns the block, which lies at the start of `room` or in the decoder's own memory, and is
    /// no larger than `room`. A block that does not tell its own size fills `room`. Eight bytes
    /// past the payload must be readable. `report` may be null. Throws `malformed`.
    byte_view decode(block_kind kind, byte_view payload, std::span<std::uint8_t> room,
                     block_report* report);

    /// Reads a log block of at most `size` bytes only as far as its vocabulary. From then on, the
    /// segment's other log blocks can only be read in the same way. Not for version 1.
    const vocabulary& read_vocabulary_only(byte_view payload, std::size_t size);
    [[nodiscard]] byte_view history() const { return history_.text.view(); }

    /// About how many bytes a copy takes.
    [[nodiscard]] std::size_t memory() const;

private:
    struct decoded {
        byte_view block;
        unsigned new_pairs = 0;
    };

    decoded decode_payload(block_kind kind, byte_view payload, std::span<std::uint8_t> room,
                           symbol_tally* tally);
    code_book& start_symbols();
    bool read_vocabulary(bit_reader& bits, std::size_t size, symbol_tally* tally,
                         unsigned& new_pairs);
    decoded decode_log(block_kind kind, byte_view payload, std::span<std::uint8_t> room,
                       symbol_tally* tally);
    decoded decode_lz_or_bytes(block_kind kind, byte_view payload, std::span<std::uint8_t> room,
                               symbol_tally* tally);
    void forget_models();
    void limit_history();

    format_version version_ = format_version::latest;
    lane_trees trees_{};
    lanes_decoder lanes_;
    on_demand<code_book> codes_;
    lz_history history_;
    vocabulary vocabulary_;
    on_demand<log_decoder> log_;
    byte_buffer squeezed_;
    bool codes_are_stale_ = true;
    bool log_is_stale_ = true;
};

} // namespace aifv::detail
