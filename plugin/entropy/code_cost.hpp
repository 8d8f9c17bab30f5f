#pragma once

#include "code/fixed_log.hpp"

#include <algorithm>
#include <limits>
#include <span>

namespace aifv::detail {

/// The cost of coding a symbol that a pair cannot code.
inline constexpr fixed_bits impossible = std::numeric_limits<fixed_bits>::max() / 4;

/// What a symbol costs at least, however frequent it is.
inline constexpr fixed_bits least_price = one_bit * 2 / 5;

/// What can be said of a new pair without running the dynamic program.
class count_summary {
public:
    /// A listed symbol is cheaper to describe if it follows another.
    void add(std::uint32_t count, bool follows_another) {
        total_ += count;
        heaviest_ = std::max(heaviest_, count);
        weighted_logs_ += count * fixed_log2(count);
        description_bits_ += follows_another ? 5 : 11;
    }

    [[nodiscard]] std::uint32_t total() const { return total_; }
    [[nodiscard]] fixed_bits entropy() const {
        return total_ * fixed_log2(total_) - weighted_logs_;
    }
    /// An estimate, as is the next.
    [[nodiscard]] fixed_bits description() const { return description_bits_ * one_bit; }
    [[nodiscard]] fixed_bits with_new_pair() const {
        // AIFV-2 comes within a few hundredths of a bit, unless one symbol dominates.
        const fixed_bits dominant = heaviest_ * (fixed_log2(total_) - fixed_log2(heaviest_));
        return entropy() + description() + total_ * (one_bit / 50) +
               std::max<fixed_bits>(0, heaviest_ * least_price - dominant) / 2;
    }

private:
    std::uint32_t total_ = 0;
    std::uint32_t heaviest_ = 0;
    fixed_bits weighted_logs_ = 0;
    int description_bits_ = 16;
};

inline count_summary summarise(std::span<const std::uint32_t> counts) {
    count_summary sums;
    for (std::size_t symbol = 0; symbol < counts.size(); ++symbol)
        if (counts[symbol] != 0)
            sums.add(counts[symbol], symbol > 0 && counts[symbol - 1] != 0);
    return sums;
}

} // namespace aifv::detail
