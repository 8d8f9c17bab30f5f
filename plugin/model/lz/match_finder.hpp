#pragma once

#include "support/raw_memory.hpp"

#include <vector>

namespace aifv::detail {

/// Hash chains over all positions of a growing text.
class match_finder {
public:
    static constexpr std::uint32_t key_size = 4;

    /// Forgets all, and keeps its memory. If `origin` is not null, the text starts with that one's,
    /// and a search goes on in its chains.
    void reset(unsigned chain_bits, const match_finder* origin) {
        origin_ = origin;
        heads_.clear();
        chain_.clear();
        head_bits_ = few_heads;
        chain_mask_ = (1U << chain_bits) - 1;
        indexed_ = start_ = origin != nullptr ? origin->size_ : 0;
    }

    /// Call whenever the text has grown or moved.
    void attach(byte_view text) {
        text_ = text.data();
        size_ = static_cast<std::uint32_t>(text.size());
        const std::size_t needed = std::min(size_ - start_, chain_mask_) + std::size_t{1};
        if (chain_.size() < needed)
            chain_.resize(std::bit_ceil(needed));
        if (head_bits_ == few_heads && size_ - start_ > 8U << few_heads) {
            head_bits_ = many_heads;
            heads_.clear();
            indexed_ = start_;
        }
        heads_.resize(std::size_t{1} << head_bits_);
    }

    /// Makes the positions before `end` findable, save those skipped.
    void index_until(std::uint32_t end) {
        end = std::min(end, std::max(size_, key_size - 1) - (key_size - 1));
        std::uint32_t* const heads = heads_.data();
        std::uint32_t* const chain = chain_.data();
        const std::uint32_t mask = chain_mask_;
        const unsigned bits = head_bits_;
        const std::uint32_t start = start_;
        std::uint32_t position = indexed_;
        for (; position < end; ++position)
            chain[(position - start) & mask] =
                std::exchange(heads[hash(position, bits)], position + 1);
        indexed_ = position;
    }
    /// Indexing goes on from `position`. It may lie behind: stale entries are only ever hints.
    void continue_at(std::uint32_t position) { indexed_ = position; }
    [[nodiscard]] std::uint32_t indexed() const { return indexed_; }

    /// Calls found(distance, length) for ever longer matches at `position`, all longer than `beat`.
    template <class Found>
    void search(std::uint32_t position, std::uint32_t beat, int attempts, Found found) const {
        std::uint32_t best = std::max(beat, key_size - 1);
        for (const match_finder* in = this; in != nullptr; in = in->origin_)
            search_chains(*in, position, best, attempts, found);
    }

private:
    static constexpr unsigned few_heads = 15; ///< A stream that has seen little stays small.
    static constexpr unsigned many_heads = 18;

    template <class Found>
    void search_chains(const match_finder& in, std::uint32_t position, std::uint32_t& best,
                       int attempts, Found found) const {
        const std::uint32_t limit = size_ - position;
        // A longer match must hold the four bytes that end just past the best one. Their chain has
        // far fewer false leads than that of the first four, which many lines share.
        while (best < limit) {
            const std::uint32_t offset = best + 1 - key_size;
            std::uint32_t link = in.heads_[hash(position + offset, in.head_bits_)];
            for (;; link = in.chain_[(link - 1 - in.start_) & in.chain_mask_]) {
                if (link <= offset || link > position + offset || attempts-- == 0)
                    return;
                const std::uint32_t start = link - 1 - offset;
                if (load<std::uint32_t>(text_ + start) != load<std::uint32_t>(text_ + position))
                    continue;
                const auto length = static_cast<std::uint32_t>(
                    common_length(text_ + start, text_ + position, limit));
                if (length > best) {
                    best = length;
                    found(position - start, length);
                    break;
                }
            }
        }
    }

    [[nodiscard]] std::uint32_t hash(std::uint32_t position, unsigned bits) const {
        return load<std::uint32_t>(text_ + position) * 0x9E3779B1U >> (32 - bits);
    }

    const match_finder* origin_ = nullptr;
    std::uint32_t start_ = 0; ///< Where the origin's text ends.
    unsigned head_bits_ = few_heads;
    large_vector<std::uint32_t> heads_; ///< Positions plus one, as in chain_.
    large_vector<std::uint32_t> chain_;
    std::uint32_t chain_mask_ = 0;
    const std::uint8_t* text_ = nullptr;
    std::uint32_t size_ = 0;
    std::uint32_t indexed_ = 0;
};

} // namespace aifv::detail
