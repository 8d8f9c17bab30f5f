#pragma once

#include <aifv/report.hpp>

#include "entropy/lanes_decoder.hpp"
#include "model/earlier_data.hpp"
#include "model/log/decode/log_decoder.hpp"
#include "model/log/decode/unsorter.hpp"

namespace aifv::detail {

/// Turns the payloads of one segment into blocks. Each model's memory is taken when first needed,
/// and kept for later segments.
class block_decoder {
public:
    /// Starts a segment, from `origin` unless that is null.
    void reset(format_version version, const block_decoder* origin);
    /// Makes it an origin, whose only pairs are those of this list. Returns them. Throws
    /// `malformed`.
    std::vector<context_pair> settle(byte_view pairs);
    /// A hint, before the first block. It spares decoding the blocks before the repeat twice.
    void expect_repeat() { earlier_.expect_repeat(); }

    /// Returns the block, which lies at the start of `room` or in the decoder's own memory, and is
    /// no larger than `room`. A block that does not tell its own size fills `room`. Eight bytes
    /// past the payload must be readable. `report` may be null. Throws `malformed`.
    byte_view decode(block_kind kind, byte_view payload, std::span<std::uint8_t> room,
                     block_report* report);

    /// Decodes as above, but keeps nothing for repeats to copy from. For a decoder that only helps
    /// an earlier_data.
    byte_view decode_again(block_kind kind, byte_view payload, std::span<std::uint8_t> room) {
        return decode_payload(kind, payload, room, nullptr).block;
    }

    [[nodiscard]] bool has_sorted_keys(block_kind kind, byte_view payload) const {
        return kind == block_kind::rewritten_log && feature::sorted_keys.is_in(version_) &&
               static_cast<rewriting>(payload[0] & 1) == rewriting::sorted_keys;
    }
    /// Reads a log block of at most `size` bytes only as far as its vocabulary. From then on, the
    /// segment's other log blocks can only be read in the same way. Not for version 1.
    const vocabulary& read_vocabulary_only(block_kind kind, byte_view payload, std::size_t size);
    [[nodiscard]] const lz_history& history() const { return history_; }
    [[nodiscard]] const vocabulary& words() const { return vocabulary_; }
    /// Only of an origin.
    [[nodiscard]] const log_state& log() const { return log_->state(); }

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
    log_decoder& start_log();
    bool read_vocabulary(bit_reader& bits, std::size_t size, symbol_tally* tally,
                         unsigned& new_pairs);
    decoded decode_log(block_kind kind, byte_view payload, std::span<std::uint8_t> room,
                       symbol_tally* tally);
    decoded decode_lz_or_bytes(block_kind kind, byte_view payload, std::span<std::uint8_t> room,
                               symbol_tally* tally);
    /// Passes over the bit that tells the rewriting. Returns the most text that the block may have.
    std::size_t open_log(block_kind kind, byte_view payload, std::size_t size,
                         bit_reader& bits) const;
    byte_view decode_repeat(byte_view payload, std::size_t size);
    void reset_models();
    void start_from(const block_decoder* origin);
    void forget_models();
    void limit_history();

    format_version version_ = format_version::usual;
    const block_decoder* origin_ = nullptr;
    /// The same, until the history grows too large. What is forgotten goes back to it.
    const block_decoder* base_ = nullptr;
    lane_trees trees_{};
    lanes_decoder lanes_;
    on_demand<code_book> codes_;
    lz_history history_;
    vocabulary vocabulary_;
    on_demand<log_decoder> log_;
    earlier_data earlier_;
    byte_buffer rewritten_;
    unsorter unsorter_;
    bool codes_are_stale_ = true;
    bool log_is_stale_ = true;
};

} // namespace aifv::detail
