#pragma once

// What only the encoder knows of a column, and how it chooses the base for a new number.

#include "model/log/slot.hpp"

#include <utility>

namespace aifv::detail {

/// The ways to code a value that the encoder considers in some column. Turning a way off can save
/// bits: one that fits only by chance makes two symbols share the odds of one value.
struct policy {
    enum way : std::uint8_t {
        column = 1 << value_symbol::same_in_column,
        slot = 1 << value_symbol::same_in_slot,
        follower = 1 << value_symbol::follower,
        recent = 8,
        echo = 16, ///< And the running total.
        remembered = 32,
        all_ways = 63,
        exact_first =
            64, ///< A number that the recipe foresees is sent as that, whatever else fits.
    };
    static constexpr std::uint8_t all_bases = 15;

    std::uint8_t ways = all_ways;
    std::uint8_t bases = all_bases; ///< A bit for each number_base.

    bool operator==(const policy&) const = default;
};

/// Spares a search that keeps failing, but lets it try now and then.
class backoff {
public:
    [[nodiscard]] bool is_due() {
        if (misses_ < most_misses)
            return true;
        misses_ = misses_ == most_misses + pause ? most_misses - 1 : misses_ + 1;
        return false;
    }
    void note(bool found) { misses_ = found ? 0 : misses_ + 1; }

private:
    static constexpr unsigned most_misses = 64;
    static constexpr unsigned pause = 14;

    std::uint8_t misses_ = 0;
};

struct number_choice {
    number_base base;
    bool down;
    std::uint64_t amount;
};

/// The numbers that a new one may be counted from, by number_base.
using number_bases = std::array<std::uint64_t, 4>;

/// The fast levels' choice of base. It goes by this number alone, and prefers the simpler base
/// unless another is far closer.
AIFV_ALWAYS_INLINE number_choice quick_base(std::uint64_t number, std::uint64_t in_column,
                                            std::uint64_t in_slot) {
    const auto distance = [number](std::uint64_t from) {
        return number < from ? from - number : number - from;
    };
    const bool by_slot = distance(in_slot) < distance(in_column) >> 4;
    const std::uint64_t from = by_slot ? in_slot : in_column;
    const std::uint64_t amount = distance(from);
    if (amount >= std::min(number >> 2, std::uint64_t{1} << difference_bits))
        return {number_base::zero, false, number};
    return {by_slot ? number_base::slot : number_base::column, number < from, amount};
}

class column_notes {
public:
    using trial_id = std::uint8_t;
    static constexpr trial_id no_trial = 0xFF;

    /// The bits that its numbers may still cost before a trial of recipes.
    std::int32_t budget = 0;
    std::int32_t key_budget = 0; ///< The same for all its values, and a trial of keys.
    std::uint32_t bits = 0;      ///< Roughly what it has spent outside trials of keys.
    std::uint32_t bits_for_key_trial = 0;
    trial_id key_trial = no_trial;
    std::uint8_t key_trials = 0;
    detail::policy policy;
    backoff nearby;
    backoff remembered;
    trial_id trial = no_trial;
    std::uint8_t trials_in_vain = 0;
    bool proposes = false; ///< Whether a recipe waits to be sent.

    void adopt(const recipe& fresh) {
        unit_shift_ = static_cast<std::uint8_t>(std::countr_zero(fresh.unit));
        const std::uint64_t odd = fresh.unit >> unit_shift_;
        unit_inverse_ = odd; // right in three bits, and each of Newton's steps doubles that
        for (int step = 0; step < 5; ++step)
            unit_inverse_ *= 2 - odd * unit_inverse_;
        spread_[static_cast<std::size_t>(number_base::recipe)] = 0;
        has_recipe_ = fresh.computes() || fresh.source != previous_variable;
        numbers_ = 0;
    }

    /// Divides by the unit, by multiplying with its inverse. The result is beyond 2^32 if the unit
    /// does not divide the amount.
    [[nodiscard]] std::uint64_t in_units(std::uint64_t amount) const {
        return std::rotr(amount * unit_inverse_, unit_shift_);
    }

    /// Chooses the base that has lately been closest, with some weight on this number. Choosing
    /// afresh each time would save raw bits, but spend more on saying which base it is. To save
    /// time, after a column's first numbers only one in `period`, and any outlier, is compared with
    /// all four.
    AIFV_ALWAYS_INLINE number_choice choose_base(std::uint64_t number, const number_bases& bases) {
        constexpr unsigned period = 16;
        const bool reviews = ++numbers_ < settling || (numbers_ & (period - 1)) == 0;
        numbers_ -= numbers_ == 2 * settling ? settling : 0;
        if (!reviews)
            if (const number_choice usual = count_from(usual_, number, bases);
                in_units(usual.amount) >> usual_bits_ == 0) [[likely]]
                return usual;
        return count_from(compare_bases(number, bases, reviews), number, bases);
    }

    /// For an amount that is sent without the unit.
    static number_choice closest_base(std::uint64_t number, const number_bases& bases) {
        column_notes fresh;
        return count_from(fresh.compare_bases(number, bases, true), number, bases);
    }

private:
    static constexpr unsigned settling = 32;

    static number_choice count_from(number_base base, std::uint64_t number,
                                    const number_bases& bases) {
        const std::uint64_t from = bases[static_cast<std::size_t>(base)];
        return {base, number < from, number < from ? from - number : number - from};
    }

    AIFV_ALWAYS_INLINE number_base compare_bases(std::uint64_t number, const number_bases& bases,
                                                 bool learns) {
        // Scores are in sixteenths of a bit. A handicap favours the simpler bases, so that a column
        // sticks to few symbols.
        const std::array<unsigned, 4> handicap{0, 24, 64, has_recipe_ ? 36U : 50U};
        constexpr unsigned weight_of_now = 10;
        constexpr unsigned barred = 1 << 12;
        unsigned best_now = ~0U;
        unsigned best = ~0U;
        AIFV_UNROLL(4)
        for (unsigned base = 0; base < 4; ++base) {
            const number_choice choice = count_from(static_cast<number_base>(base), number, bases);
            const auto bits = static_cast<unsigned>(std::bit_width(in_units(choice.amount) | 1));
            std::uint16_t& spread = spread_[base];
            if (learns) {
                // A sign or size that differs from the last makes the symbol dearer.
                const auto size = static_cast<std::uint8_t>(2 * bits + (choice.down ? 1 : 0));
                const bool differs = std::exchange(sizes_[base], size) != size;
                spread = static_cast<std::uint16_t>(spread - spread / 8 + 2 * bits +
                                                    (choice.down ? 2 : 0) + (differs ? 3 : 0));
            }
            const unsigned score =
                (spread + handicap[base] + ((policy.bases >> base & 1) != 0 ? 0 : barred)) << 2 |
                base;
            best = std::min(best, score);
            best_now = std::min(best_now, base != 0 && bits > difference_bits
                                              ? ~0U
                                              : score + (weight_of_now * bits << 2));
        }
        usual_ = static_cast<number_base>(best & 3);
        usual_bits_ = static_cast<std::uint8_t>(
            std::min<unsigned>(spread_[best & 3] / 16U + 2, difference_bits));
        return static_cast<number_base>(best_now & 3);
    }

    std::uint8_t unit_shift_ = 0;
    std::uint8_t numbers_ = 0;
    std::uint8_t usual_bits_ = 0;
    number_base usual_ = number_base::zero;
    bool has_recipe_ = false;
    std::uint64_t unit_inverse_ = 1;        ///< Of the unit's odd part, modulo 2^64.
    std::array<std::uint8_t, 4> sizes_{};   ///< Of the last amount from each base, with its sign.
    std::array<std::uint16_t, 4> spread_{}; ///< How far each base has been from new numbers.
};

} // namespace aifv::detail
