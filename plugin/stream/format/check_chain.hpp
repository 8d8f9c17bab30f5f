#pragma once

#include "stream/format/framing.hpp"

namespace aifv::detail {

/// The running hashes of one segment. Each block's check covers all its data and frames so far. The
/// next marker's link covers the frames alone, so that a search can verify a segment that it does
/// not decode.
class check_chain {
public:
    check_chain() = default;
    /// For the segment that `opening` opens.
    explicit check_chain(const marker& opening)
        : next_(opening), with_data_(opening.offset + opening.message_size.value_or(0)),
          frames_(opening.offset) {
        next_.after_line = false;
    }

    /// The seed for hashing the frame of a block with this data, up to its check.
    [[nodiscard]] std::uint64_t seed_for(byte_view data) const {
        return hash_bytes(data, with_data_);
    }

    /// `hash` is the one whose low half ends the frame.
    void add(byte_view data, byte_view frame, std::uint64_t hash) {
        const bool is_skippable = feature::skippable_segments.is_in(next_.version);
        with_data_ = hash;
        frames_ = is_skippable ? link_after(frames_, frame) : hash;
        next_.offset += data.size();
        next_.after_line = data.empty() ? next_.after_line : is_skippable && data.back() == '\n';
    }

    /// The links of a segment start from its offset. Not in version 1.
    static std::uint64_t link_after(std::uint64_t link, byte_view frame) {
        return hash_bytes(frame, link);
    }

    /// The marker that may follow now. Whether its own segment starts afresh is open.
    [[nodiscard]] marker next(marker_role role, std::uint64_t position) const {
        return {.role = role,
                .offset = next_.offset,
                .position = position,
                .link = static_cast<std::uint32_t>(frames_),
                .after_line = next_.after_line,
                .version = next_.version,
                .dictionary = role == marker_role::end ? std::nullopt : next_.dictionary};
    }

private:
    marker next_;
    std::uint64_t with_data_ = 0;
    std::uint64_t frames_ = 0;
};

} // namespace aifv::detail
