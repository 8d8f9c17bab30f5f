#pragma once

#include "model/lz/copy_coding.hpp"

namespace aifv::detail {

/// Hash chains over the listed places alone, by the byte before each and the three from it on. A
/// chain holds each phrase about once, so a few steps go as far as hundreds among all places.
class listed_finder {
public:
    /// A search goes on among the places of `origin`, unless that is null.
    void reset(const listed_finder* origin) {
        origin_ = origin;
        heads_.assign(std::size_t{1} << (head_bits_ = few_heads), 0);
        nodes_.clear();
        count_ = 0;
    }

    /// `end` is that of the text.
    AIFV_ALWAYS_INLINE void add(const std::uint8_t* text, std::uint32_t end, std::uint32_t position,
                                std::uint8_t before, std::uint32_t serial) {
        if (position + min_copy > end)
            return;
        if (count_ == 2U << head_bits_ && head_bits_ == few_heads) [[unlikely]]
            grow();
        const std::uint32_t key = key_of(text + position, before);
        const node added{position, key, serial, std::exchange(heads_[head_of(key)], count_ + 1)};
        if (count_ < max_nodes)
            nodes_.push_back(added);
        else
            nodes_.data()[count_ % max_nodes] = added;
        ++count_;
    }

    /// Calls found(copy) for ever longer copies at `position`, and for some equally long ones.
    template <class Found>
    AIFV_ALWAYS_INLINE void search(const std::uint8_t* text, std::uint32_t end,
                                   std::uint32_t position, std::uint8_t before, std::uint32_t least,
                                   int attempts, Found found) const {
        if (position + std::max(least, min_copy) > end)
            return;
        const std::uint32_t key = key_of(text + position, before);
        least = std::max(least, min_copy);
        for (const listed_finder* in = this; in != nullptr; in = in->origin_) {
            int left = attempts;
            for (std::uint32_t link = in->heads_[in->head_of(key)];
                 link != 0 && in->count_ - link < max_nodes && left-- > 0;) {
                const node& one = in->nodes_.data()[(link - 1) % max_nodes];
                link = one.next;
                if (one.key != key || text[one.position + least - 1] != text[position + least - 1])
                    continue;
                const auto length = static_cast<std::uint32_t>(
                    common_length(text + one.position, text + position, end - position));
                if (length < least)
                    continue;
                found(lz_copy{position, position - one.position, length, one.serial});
                if (length == end - position || length >= long_enough)
                    return;
                least = length;
            }
        }
    }

private:
    static constexpr std::uint32_t long_enough = 192; ///< A longer copy would save little more.
    static constexpr unsigned few_heads = 12; ///< A stream that has seen little stays small.
    static constexpr unsigned many_heads = 16;
    static constexpr std::uint32_t max_nodes = 1 << 18;

    struct node {
        std::uint32_t position;
        std::uint32_t key;
        std::uint32_t serial;
        std::uint32_t next; ///< A node's number plus one, as in heads_.
    };

    static std::uint32_t key_of(const std::uint8_t* at, std::uint8_t before) {
        return load<std::uint32_t>(at) << 8 | before;
    }
    [[nodiscard]] std::uint32_t head_of(std::uint32_t key) const {
        return key * 0x9E3779B1U >> (32 - head_bits_);
    }
    AIFV_NEVER_INLINE void grow() {
        heads_.assign(std::size_t{1} << (head_bits_ = many_heads), 0);
        for (std::uint32_t number = 0; number < count_; ++number) {
            node& one = nodes_.data()[number];
            one.next = std::exchange(heads_[head_of(one.key)], number + 1);
        }
    }

    const listed_finder* origin_ = nullptr;
    unsigned head_bits_ = few_heads;
    large_vector<std::uint32_t> heads_;
    raw_buffer<node> nodes_; ///< A ring, once it is full.
    std::uint32_t count_ = 0;
};

} // namespace aifv::detail
