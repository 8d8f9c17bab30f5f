#pragma once

#include "model/block_decoder.hpp"
#include "stream/framing.hpp"

namespace aifv::detail {

/// Decodes and verifies the blocks of one segment.
class segment_decoder {
public:
    explicit segment_decoder(std::uint64_t offset) : start_(offset), chain_(offset) {}

    /// Returns the block's verified data: in `room` if it can go straight there, and otherwise in
    /// memory that lasts until the next call. `report` may be null. Throws `malformed`.
    byte_view decode(const block_header& header, byte_view frame, std::span<std::uint8_t> room,
                     byte_buffer& scratch, block_report* report);

    /// What the next marker must say.
    [[nodiscard]] std::uint64_t end_offset() const { return start_ + size_; }
    [[nodiscard]] std::uint32_t link() const { return static_cast<std::uint32_t>(chain_); }

    [[nodiscard]] std::size_t memory() const { return blocks_.memory() + unmasked_.size(); }

private:
    block_decoder blocks_;
    byte_buffer unmasked_;
    std::uint64_t start_;
    std::size_t size_ = 0;
    std::uint64_t chain_;
    block_kind last_kind_ = block_kind::log;
};

} // namespace aifv::detail
