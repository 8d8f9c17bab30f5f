#pragma once

#include "entropy/code_planner.hpp"

namespace aifv::detail {

/// Collects one block's symbols and raw fields, then codes them in a single lane.
class symbol_writer {
public:
    symbol_writer(const context_layout& layout, int least_gain)
        : layout_(layout), planner_(layout, least_gain), codes_(layout.alphabets.size()) {}

    void put(unsigned context, unsigned symbol) { put(context, context, symbol); }
    void put(unsigned optional, unsigned shared, unsigned symbol) {
        events_.push_back(event::of(optional, shared, symbol));
    }
    void put_raw(std::uint64_t value, unsigned bits) {
        raw_.push_back({low_bits(value, bits), static_cast<std::uint8_t>(bits)});
    }

    /// Writes the bucket of `number`, counted from the symbol `first`, and its raw bits.
    /// Returns the symbol.
    template <class Buckets>
    unsigned put_number(unsigned optional, unsigned shared, unsigned first, std::uint64_t number) {
        const auto [symbol, raw_bits] = Buckets::split(number);
        put(optional, shared, first + symbol);
        put_raw(number, raw_bits);
        return first + symbol;
    }

    /// A place for a number that the decoder needs before the encoder knows it.
    struct blank {
        std::size_t symbol_at = 0;
        std::size_t raw_at = 0;
    };
    /// The place holds symbol 0 of a shared context until it is filled.
    blank leave_blank(unsigned context) {
        put(context, 0);
        put_raw(0, 0);
        return {events_.size() - 1, raw_.size() - 1};
    }
    template <class Buckets>
    void fill(blank place, unsigned first, std::uint64_t number) {
        const auto [symbol, raw_bits] = Buckets::split(number);
        const unsigned context = events_[place.symbol_at].shared();
        events_[place.symbol_at] = event::of(context, context, first + symbol);
        raw_[place.raw_at] = {low_bits(number, raw_bits), static_cast<std::uint8_t>(raw_bits)};
    }

    struct coded_block {
        unsigned end_tree = 0;
        std::size_t description_bytes = 0;
    };
    /// Appends the block's payload to `out`: new pairs where they pay, then the symbols, starting
    /// in `tree`.
    coded_block finish_block(byte_buffer& out, unsigned tree);

    /// Goes back to the codes that stood before the last block, which will not be sent.
    void retract_block();

private:
    unsigned write_symbols(bit_writer& out, unsigned tree);

    context_layout layout_;
    code_planner planner_;
    std::vector<standing_code> codes_;
    std::vector<std::pair<unsigned, standing_code>> replaced_;
    std::vector<event> events_;
    std::vector<raw_field> raw_;
};

} // namespace aifv::detail
