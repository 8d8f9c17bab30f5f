#pragma once

#include "model/log/hashing.hpp"
#include "model/log/ranking.hpp"

namespace aifv::detail {

/// Finds a value in a ranking. It is a hash table of places, with the newest place of each value.
/// Nothing is ever taken out, since it is made anew whenever the ranking has been squeezed.
class ranking_index {
public:
    /// Call for a new ranking, and make all changes to it through this object.
    AIFV_NEVER_INLINE void rebuild(const ranking& of) {
        const auto bits = static_cast<unsigned>(std::bit_width(2 * of.limit() - 1));
        shift_ = 64 - bits;
        cells_.assign(std::size_t{1} << bits, 0);
        for (std::size_t place = 0; place < of.places().size(); ++place)
            cell_for(of, of.places()[place]) = static_cast<std::uint16_t>(place + 1);
    }

    /// Call before its ranking, which is `now`, returns to the one that `origin` is the index of.
    void return_to(const ranking_index& origin, const ranking& now, const ranking& before) {
        if (!now.extends(before)) {
            *this = origin;
            return;
        }
        // A value's cell lies in the run of used cells that starts at its hash.
        for (const value added : now.places().subspan(before.size()))
            for (auto at = static_cast<std::size_t>(scramble(added) >> shift_); cells_[at] != 0;
                 at = (at + 1) & (cells_.size() - 1))
                cells_[at] = origin.cells_[at];
    }

    AIFV_ALWAYS_INLINE void add(ranking& to, value fresh) { add(to, fresh, cell_for(to, fresh)); }

    /// Moves a value to the front and returns its former rank, or returns max_rank if it has none.
    AIFV_ALWAYS_INLINE unsigned promote(ranking& in, value wanted) {
        std::uint16_t& cell = cell_for(in, wanted);
        const unsigned rank = cell == 0 ? max_rank : std::min(in.rank_at(cell - 1U), max_rank);
        if (rank != max_rank)
            add(in, in.remove(cell - 1U), cell);
        return rank;
    }

private:
    /// The cell that has the value, or else the free one where it belongs.
    AIFV_ALWAYS_INLINE std::uint16_t& cell_for(const ranking& in, value wanted) {
        auto at = static_cast<std::size_t>(scramble(wanted) >> shift_);
        while (cells_[at] != 0 && in.places()[cells_[at] - 1U] != wanted)
            at = (at + 1) & (cells_.size() - 1);
        return cells_[at];
    }

    AIFV_ALWAYS_INLINE void add(ranking& to, value fresh, std::uint16_t& cell) {
        cell = static_cast<std::uint16_t>(to.places().size() + 1);
        if (to.add(fresh)) [[unlikely]]
            rebuild(to);
    }

    large_vector<std::uint16_t> cells_; ///< Places plus one, or zero.
    unsigned shift_ = 0;
};

} // namespace aifv::detail
