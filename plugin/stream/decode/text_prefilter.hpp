#pragma once

#include "query/summary.hpp"
#include "stream/decode/vocabulary_prefilter.hpp"
#include "support/thread_pool.hpp"

#include <future>

namespace aifv::detail {

/// Rules out segments for some texts: by the addresses in a summary, or else by the vocabulary.
class text_prefilter {
public:
    explicit text_prefilter(const wanted_texts& wanted);

    /// False if it could never rule one out.
    [[nodiscard]] bool is_usable() const { return all_ || can_go_by_addresses(); }

    /// The calls below take all of this segment's blocks that have come so far. It starts from
    /// `origin`, unless that is null.
    void start(const marker& opening, const origin* origin);
    /// Whether the rest of the segment is worth waiting for. A flushed line that might match must
    /// not wait.
    bool may_wait(byte_view blocks, bool has_flushed_block, bool has_threads);
    /// For the whole segment. If `threads` is not null, one of them may read a copy of the blocks.
    std::future<bool> rules_out(byte_view blocks, const std::optional<summary>& known,
                                thread_pool* threads);

private:
    struct vocabulary_search;

    static std::shared_ptr<vocabulary_search> search_for(const wanted_texts& wanted);
    [[nodiscard]] bool can_go_by_addresses() const {
        return !keys_.empty() && (others_ || !has_others_);
    }

    marker opening_;
    const origin* origin_ = nullptr;
    std::vector<std::uint64_t> keys_; ///< One for each text that holds an address.
    bool has_others_ = false;
    std::shared_ptr<vocabulary_search> all_;
    std::shared_ptr<vocabulary_search> others_; ///< For the texts without an address.
};

} // namespace aifv::detail
