#pragma once

#include <aifv/report.hpp>

#include "entropy/byte_lanes.hpp"
#include "model/block_kind.hpp"
#include "model/log/log_decoder.hpp"

#include <optional>

namespace aifv::detail {

/// Turns the payloads of one segment into blocks.
class block_decoder {
public:
    /// Returns the block, which lies at the start of `room` or in the decoder's own memory, and is
    /// no larger than `room`. A block that does not tell its own size fills `room`. Eight bytes
    /// past the payload must be readable. `report` may be null. Throws `malformed`.
    byte_view decode(block_kind kind, byte_view payload, std::span<std::uint8_t> room,
                     block_report* report);

    /// About how many bytes a copy takes.
    [[nodiscard]] std::size_t memory() const {
        constexpr std::size_t codes = std::size_t{64} << 10;
        return codes + history_.text.size() + squeezed_.size() + (log_ ? log_->memory() : 0);
    }

private:
    struct decoded {
        byte_view block;
        unsigned new_pairs = 0;
    };

    decoded decode_payload(block_kind kind, byte_view payload, std::span<std::uint8_t> room,
                           symbol_tally* tally);
    decoded decode_symbols(block_kind kind, byte_view payload, std::span<std::uint8_t> room,
                           symbol_tally* tally);

    lane_trees trees_{};
    lanes_decoder lanes_;
    std::optional<code_book> codes_;
    lz_history history_;
    byte_buffer squeezed_;
    on_demand<log_decoder> log_;
};

} // namespace aifv::detail
