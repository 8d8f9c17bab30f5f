#pragma once

#include "query/summary.hpp"
#include "stream/decode/vocabulary_prefilter.hpp"

namespace aifv::detail {

/// Rules out segments for some texts: by the addresses in a summary, or else by the vocabulary.
class text_prefilter {
public:
    explicit text_prefilter(const wanted_texts& wanted);

    /// False if it could never rule one out.
    [[nodiscard]] bool is_usable() const { return all_ || can_go_by_addresses(); }

    /// The calls below take all of this segment's blocks that have come so far.
    void start(const marker& opening);
    /// Whether the rest of the segment is worth waiting for. A flushed line that might match must
    /// not wait.
    bool may_wait(byte_view blocks, bool has_flushed_block);
    /// For the whole segment.
    bool rules_out(byte_view blocks, const std::optional<summary>& known);

private:
    [[nodiscard]] bool can_go_by_addresses() const {
        return !keys_.empty() && (others_ || !has_others_);
    }

    marker opening_;
    std::vector<std::uint64_t> keys_; ///< One for each text that holds an address.
    bool has_others_ = false;
    std::unique_ptr<vocabulary_prefilter> all_;
    std::unique_ptr<vocabulary_prefilter> others_; ///< For the texts without an address.
};

} // namespace aifv::detail
