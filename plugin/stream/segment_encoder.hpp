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
        : blocks_(settings.model, settings.level), framer_(offset),
          splits_(settings.model == model::automatic) {}

    /// Appends the data as one block or a few.
    void add(byte_buffer& out, byte_view data, bool flushed);

    [[nodiscard]] std::uint32_t link() const { return framer_.link(); }

private:
    block_encoder blocks_;
    block_framer framer_;
    byte_buffer payload_;
    bool splits_;
};

} // namespace aifv::detail
