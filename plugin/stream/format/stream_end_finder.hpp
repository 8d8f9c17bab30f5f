#pragma once

#include "stream/format/framing.hpp"

namespace aifv::detail {

/// Finds where the first stream of some input ends, without decoding it. A decoder that is given
/// only the bytes up to there cannot take any beyond, however far it likes to read ahead.
class stream_end_finder {
public:
    /// Without `trusts_sizes` it looks at every byte, since damage may have changed a block's size.
    explicit stream_end_finder(bool trusts_sizes) : trusts_sizes_(trusts_sizes) {}

    /// The part of `in` that belongs to the stream. `in` starts at the first byte not yet consumed.
    byte_view limit(byte_view in);
    void consume(std::size_t size) { examined_ -= size; }

    /// Whether the stream ends with the last byte of what limit() has returned for these bytes.
    [[nodiscard]] bool ends_with(byte_view limited) const {
        return has_found_end() && limited.size() == examined_;
    }
    /// A whole stream has at least this many bytes beyond those that limit() has seen.
    [[nodiscard]] std::size_t least_left() const;

private:
    [[nodiscard]] bool has_found_end() const { return is_in_last_unit_ && block_left_ == 0; }
    std::size_t examine(byte_view fresh);

    bool trusts_sizes_;
    bool is_in_message_ = false; ///< After its marker, and before its block.
    bool is_in_last_unit_ = false;
    std::size_t examined_ = 0;       ///< Bytes that have been seen, and not consumed.
    std::size_t block_left_ = 0;     ///< Bytes still to come of a block whose header has been seen.
    std::vector<std::uint8_t> head_; ///< The start of a marker or of a block's header.
};

} // namespace aifv::detail
