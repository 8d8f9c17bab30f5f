#pragma once

#include "model/origin.hpp"
#include "query/vocabulary_matcher.hpp"
#include "stream/format/framing.hpp"

namespace aifv::detail {

/// Reads the vocabularies of a segment's blocks, to learn whether a search may skip it. It reports
/// no damage: it gives up, and decoding then finds the fault.
class vocabulary_prefilter {
public:
    explicit vocabulary_prefilter(const wanted_texts& wanted) : matcher_(wanted) {}

    [[nodiscard]] bool is_usable() const { return matcher_.is_usable(); }

    /// Starts a segment, but none of version 1. `origin` may be null.
    void start(format_version version, const origin* origin);

    /// Takes all the segment's blocks so far, and reads those that are new. Returns false if the
    /// segment has to be decoded.
    bool read(byte_view blocks);
    /// The same, but it is sure that they hold none of the texts.
    bool rules_out(byte_view blocks) {
        return read(blocks) && matcher_.rules_out(blocks_.history().text.view());
    }

private:
    void add_origin();
    bool add(const block_header& header, byte_view frame);
    bool read_text(block_kind kind, byte_view payload, std::size_t size);

    vocabulary_matcher matcher_;
    block_decoder blocks_;
    byte_buffer unmasked_;
    byte_buffer unused_room_;
    format_version version_ = format_version::usual;
    const origin* origin_ = nullptr;
    std::size_t size_ = 0; ///< Of the blocks that it has read.
    std::size_t text_size_ = 0;
    block_kind last_kind_ = block_kind::log;
    bool has_log_block_ = false;
    bool has_given_up_ = false;
};

} // namespace aifv::detail
