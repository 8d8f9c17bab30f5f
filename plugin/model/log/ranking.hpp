#pragma once

#include "model/log/shape.hpp"
#include "support/raw_memory.hpp"

namespace aifv::detail {

/// The most entries of a ranking that can be named, and the most rankings in a catalogue.
inline constexpr unsigned max_rank = 1U << value_symbol::rank_bits;
inline constexpr unsigned max_rankings = 127;

/// Whether a value that is sent with this symbol joins its column's ranking.
constexpr bool is_unranked(unsigned symbol) {
    return symbol >= value_symbol::references ||
           (symbol >= value_symbol::word && symbol < value_symbol::total);
}

/// A move-to-front list of one column's values. It suits a column with hundreds of values that keep
/// coming again, such as the requests in an access log.
///
/// Moving all the entries in front of a promoted one would be slow, so nothing moves. The front is
/// at the end of the memory, and a promoted entry is appended there and leaves a hole. A bit for
/// each place says whether it is in use, so a rank is the number of set bits after a place. Now and
/// then the holes are squeezed out.
class ranking {
public:
    static constexpr unsigned most_places = 2 * max_rank;

    /// Keeps its memory.
    void clear() {
        places_.clear();
        squeeze();
    }

    /// Call before it serves as an origin.
    void settle() {
        squeeze();
        intact_ = size_;
    }
    void return_to(const ranking& origin);
    /// Whether the places that it had from its origin still have their values.
    [[nodiscard]] bool extends(const ranking& origin) const {
        return intact_ == origin.size_ && intact_ != 0;
    }

    [[nodiscard]] unsigned size() const { return std::min(size_, max_rank); }
    /// A hole keeps the value that it had.
    [[nodiscard]] std::span<const value> places() const { return places_.view(); }
    /// The holes are squeezed out when there are this many places.
    [[nodiscard]] unsigned limit() const { return limit_; }

    /// Puts a value at the front. Returns whether the entries have changed their places.
    AIFV_ALWAYS_INLINE bool add(value fresh) {
        const std::size_t place = places_.size();
        used_[place / 64] |= std::uint64_t{1} << place % 64;
        ++counts_[place / 64];
        ++size_;
        places_.push_back(fresh);
        if (place + 1 != limit_) [[likely]]
            return false;
        squeeze();
        return true;
    }

    AIFV_ALWAYS_INLINE value remove(unsigned place) {
        used_[place / 64] ^= std::uint64_t{1} << place % 64;
        --counts_[place / 64];
        --size_;
        return places_.data()[place];
    }

    /// For a place that is in use. The result may be max_rank or more.
    [[nodiscard]] AIFV_ALWAYS_INLINE unsigned rank_at(unsigned place) const {
        // The counts are added up sixteen at a time, in the four quarters of a word.
        constexpr std::uint64_t even_bytes = 0x00FF00FF00FF00FF;
        std::uint64_t sums = 0;
        std::size_t word = place / 64 + 1;
        do {
            const std::uint64_t both =
                load<std::uint64_t>(&counts_[word]) + load<std::uint64_t>(&counts_[word + 8]);
            sums += (both & even_bytes) + (both >> 8 & even_bytes);
        } while ((word += 16) <= places_.size() / 64);
        return static_cast<unsigned>(std::popcount(used_[place / 64] >> place % 64)) - 1 +
               static_cast<unsigned>(sums * 0x0001000100010001 >> 48);
    }

    /// Moves the entry with a rank below size() to the front, and returns it. A few entries are
    /// moved after all, since that is quicker. So this call leaves no hole among the first ones,
    /// and it must not be mixed with remove().
    AIFV_ALWAYS_INLINE value promote(unsigned rank) {
        constexpr unsigned most_moved = 128;
        if (rank > most_moved)
            return promote_far(rank);
        value* const place = places_.data() + places_.size() - 1 - rank;
        const value found = *place;
        intact_ = std::min(intact_, static_cast<unsigned>(place - places_.data()));
        auto* const bytes = reinterpret_cast<std::uint8_t*>(place);
        copy_with_overrun(bytes, bytes + sizeof(value), rank * sizeof(value));
        return place[rank] = found;
    }

private:
    value promote_far(unsigned rank);
    /// Also drops the entries that can no longer be named.
    void squeeze();

    raw_buffer<value> places_;
    unsigned size_ = 0;
    unsigned limit_ = 0;
    unsigned intact_ = 0; ///< The first places, whose values are still those of the origin.
    std::array<std::uint64_t, most_places / 64> used_{};
    /// The set bits of each word of used_, and zeros for rank_at() to run into.
    std::array<std::uint8_t, most_places / 64 + 16> counts_{};
};

} // namespace aifv::detail
