#pragma once

#include "entropy/symbol_writer.hpp"
#include "model/log/log_state.hpp"

namespace aifv::detail {

/// Writes symbols at places that have a habit. Kept habits are only counted.
class habit_writer {
public:
    explicit habit_writer(symbol_writer& out) : out_(out) {}

    [[nodiscard]] symbol_writer& symbols() const { return out_; }

    void keep() {
        if (kept_ == closed) [[unlikely]]
            open();
        ++kept_;
    }

    AIFV_ALWAYS_INLINE void put(habit usual, context_choice contexts, unsigned symbol) {
        if (usual.settled()) {
            keep();
            if (symbol == usual.symbol())
                return;
            out_.fill<count_buckets>(run_, 1, std::exchange(kept_, closed) - 1);
        }
        out_.put(contexts.optional, contexts.shared, symbol);
    }

    /// As symbol_writer::put_number.
    template <class Buckets>
    AIFV_ALWAYS_INLINE unsigned put_number(habit usual, context_choice contexts, unsigned first,
                                           std::uint64_t number) {
        const auto [symbol, raw_bits] = Buckets::split(number);
        put(usual, contexts, first + symbol);
        out_.put_raw(number, raw_bits);
        return first + symbol;
    }

private:
    static constexpr std::uint32_t closed = ~std::uint32_t{0};

    /// A run that stays blank lasts to the end of the block.
    void open() {
        run_ = out_.leave_blank(context::run);
        kept_ = 0;
    }

    symbol_writer& out_;
    symbol_writer::blank run_;
    std::uint32_t kept_ = closed;
};

} // namespace aifv::detail
