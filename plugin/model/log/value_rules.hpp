#pragma once

// Every common value symbol is one sum: a known value, plus or minus a number. A table of the terms
// spares the decoder a branch that it could not predict.

#include "model/log/value_memory.hpp"

namespace aifv::detail {

struct alignas(16) value_rule {
    enum class source : std::uint8_t { column, slot, follower, recipe, zero, special };

    std::uint64_t amount = 0;  ///< Before the raw bits are added.
    std::int8_t sign = 0;      ///< -1 to subtract.
    std::int8_t is_number = 0; ///< -1 if the result takes the column's shape.
    source from = source::special;
    std::uint8_t back = 0;  ///< In the column's ring, or in the list of slots.
    std::uint8_t moved = 0; ///< For log_state::note_value.
    std::uint8_t raw_bits = 0;
    bool memorable = false;
};

template <format_version Version>
inline constexpr auto value_rules = [] {
    using namespace value_symbol;
    using source = value_rule::source;
    constexpr number_symbols numbers = number_symbols_of(Version);
    std::array<value_rule, numbers.end()> rules{};
    const auto refer = [&](unsigned symbol, source from, unsigned back) {
        rules[symbol].from = from;
        rules[symbol].back = static_cast<std::uint8_t>(back);
        if (from == source::column && Version != format_version::one)
            rules[symbol].moved = rules[symbol].back;
    };
    refer(same_in_column, source::column, 0);
    refer(same_in_slot, source::slot, 0);
    refer(follower, source::follower, 0);
    for (unsigned symbol = recent; symbol < echo; ++symbol)
        refer(symbol, source::column, symbol - recent + 1);
    for (unsigned symbol = echo; symbol < reshape; ++symbol)
        refer(symbol, source::slot, symbol - echo + 1);

    const auto count_from = [&](number_base base, source from, bool down, unsigned bits) {
        for (unsigned bucket = 0; bucket < numbers.family.count(bits); ++bucket)
            rules[numbers.first(base, down) + bucket] = {
                .amount = numbers.family.base(bucket),
                .sign = static_cast<std::int8_t>(down ? -1 : 0),
                .is_number = -1,
                .from = from,
                .raw_bits = static_cast<std::uint8_t>(numbers.family.raw_bits(bucket)),
                .memorable = bucket >= numbers.family.count(value_memory::memorable_bits)};
    };
    count_from(number_base::zero, source::zero, false, number_bits);
    for (const bool down : {false, true}) {
        count_from(number_base::column, source::column, down, difference_bits);
        count_from(number_base::slot, source::slot, down, difference_bits);
        count_from(number_base::recipe, source::recipe, down, difference_bits);
    }
    return rules;
}();

} // namespace aifv::detail
