#pragma once

#include "model/block_decoder.hpp"
#include "stream/format/check_chain.hpp"

namespace aifv::detail {

/// Decodes and verifies the blocks of one segment after another.
class segment_decoder {
public:
    /// Keeps its memory. The dictionary must be one that can_read() the segment, and outlast it.
    void start(const marker& opening, const dictionary& given);
    /// Lets it prepare for the blocks that follow the first, as far as they are at hand. Other
    /// bytes do no harm.
    void look_ahead(byte_view following);

    /// Returns the block's verified data: in `room` if it can go straight there, and otherwise in
    /// memory that lasts until the next call. `report` may be null. Throws `malformed`.
    byte_view decode(const block_header& header, byte_view frame, std::span<std::uint8_t> room,
                     byte_buffer& scratch, block_report* report);

    [[nodiscard]] const check_chain& checks() const { return checks_; }

    [[nodiscard]] std::size_t memory() const { return blocks_.memory() + unmasked_.size(); }

private:
    block_decoder blocks_;
    byte_buffer unmasked_;
    check_chain checks_;
    std::size_t room_left_ = 0;
    const char* too_long_ = "";
    bool has_summaries_ = false;
    std::optional<std::size_t> message_size_;
    block_kind last_kind_ = block_kind::log;
};

} // namespace aifv::detail
