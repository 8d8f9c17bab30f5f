#pragma once

#include "model/block_encoder.hpp"
#include "stream/framing.hpp"

namespace aifv::detail {

/// Frames blocks and chains their checks.
class block_framer {
public:
    /// For the segment at `offset` in the original data.
    explicit block_framer(std::uint64_t offset) : chain_(offset) {}

    void write(byte_buffer& out, block_kind kind, byte_view data, byte_view payload, bool flushed);

    /// What the next marker repeats.
    [[nodiscard]] std::uint32_t link() const { return static_cast<std::uint32_t>(chain_); }

private:
    std::uint64_t chain_;
    block_kind last_kind_ = block_kind::log;
};

/// The blocks of one segment, without its marker. It depends on no other segment.
class segment_encoder {
public:
    segment_encoder(const params& settings, std::uint64_t offset)
        : blocks_(settings.model, settings.level), framer_(offset) {}

    void add(byte_buffer& out, byte_view block, bool flushed) {
        payload_.clear();
        const block_kind kind = blocks_.encode(block, payload_);
        framer_.write(out, kind, block, payload_.view(), flushed);
    }

    [[nodiscard]] std::uint32_t link() const { return framer_.link(); }

private:
    block_encoder blocks_;
    block_framer framer_;
    byte_buffer payload_;
};

} // namespace aifv::detail
