#pragma once

#include "model/log/hashing.hpp"
#include "model/log/sorted_text.hpp"

#include <vector>

namespace aifv::detail {

/// Finds the JSON objects whose keys come in no fixed order, and makes a sorted text of their log.
/// It checks no syntax: whatever it takes for an object comes back as it was.
class key_sorter {
public:
    /// Starts a segment. It goes on sorting what `origin` does, unless that is null.
    void reset(const key_sorter* origin) {
        has_shuffled_ = origin != nullptr && origin->has_shuffled_;
        studied_ = has_shuffled_ ? origin->studied_ : 0;
        if (has_shuffled_) {
            doubts_ = origin->doubts_;
            orders_ = origin->orders_;
        }
    }

    /// Takes the segment's next block. Returns its sorted text, which lasts until the next call, or
    /// nothing if it is better left as it is.
    byte_view sort(byte_view block);

private:
    /// Places in the sorted text.
    struct member {
        std::uint64_t key;
        std::uint32_t start;
        std::uint32_t end;
    };
    struct object {
        std::uint8_t kind; ///< A hash of the key that it stands under.
        std::size_t first_member;
        std::size_t open_arrays;
    };

    template <class Visit>
    void for_each_object(byte_view text, Visit visit);
    void study(std::uint8_t kind, std::span<const member> members);
    void rewrite(std::span<const member> members);
    [[nodiscard]] bool is_shuffled(std::uint8_t kind) const { return doubts_[kind] >= 8; }

    std::size_t studied_ = 0;
    bool has_shuffled_ = false;
    /// By kind. It rises when some keys come again in another order, and falls when in the same.
    std::array<std::uint8_t, 256> doubts_{};
    struct known_order {
        std::uint16_t keys;
        std::uint16_t order;
    };
    hashed_table<known_order, 8> orders_;

    std::vector<member> members_; ///< Of all open objects.
    std::uint32_t growth_ = 0;    ///< What the marks have added so far.
    byte_buffer text_;
    byte_buffer unsorted_;
};

} // namespace aifv::detail
