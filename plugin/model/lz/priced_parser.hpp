#pragma once

#include "model/lz/copy_coding.hpp"
#include "model/lz/match_finder.hpp"

namespace aifv::detail {

/// What text symbols have lately cost, in sixteenths of a bit.
class lz_prices {
public:
    lz_prices() { refresh(); }

    [[nodiscard]] std::uint32_t of(unsigned context, bucketed coded) const {
        return rows_[context - context::text_after].prices[coded.symbol] + 16 * coded.raw_bits;
    }
    void count(unsigned context, unsigned symbol) {
        ++rows_[context - context::text_after].counts[symbol];
        if (++counted_ == next_refresh_)
            refresh();
    }

private:
    struct row {
        std::array<std::uint32_t, text_symbol::count> counts{};
        std::array<std::uint16_t, text_symbol::count> prices{};
    };

    void refresh();
    static void refresh(std::span<row> kin, unsigned alphabet);

    std::array<row, context::text_classes + context::source_classes> rows_{};
    std::uint32_t counted_ = 0;
    std::uint32_t next_refresh_ = 0;
};

/// Finds the cheapest way through a stretch of text at the current prices: a shortest path whose
/// steps are literals and copies.
class priced_parser {
public:
    lz_prices& prices() { return prices_; }

    struct stretch {
        std::span<const lz_copy> copies; ///< All else is literals.
        std::uint32_t end = 0;
    };
    /// Parses from `start` on, as far as is convenient.
    stretch parse(const lz_history& history, match_finder& finder, int attempts,
                  std::uint32_t start, unsigned context, text_kind kind);

private:
    struct node {
        std::uint32_t cost = ~0U;
        std::uint32_t length = 0;   ///< Of the step that leads here.
        std::uint32_t distance = 0; ///< Zero for a literal.
        unsigned context = 0;
        copy_memory memory;
    };

    void offer_copy(const lz_history& history, lz_copy copy, std::uint32_t shortest,
                    bool is_skeleton);

    lz_prices prices_;
    std::vector<node> nodes_; ///< By position, from start_ to the furthest reached.
    std::vector<lz_copy> copies_;
    std::uint32_t start_ = 0;
};

} // namespace aifv::detail
