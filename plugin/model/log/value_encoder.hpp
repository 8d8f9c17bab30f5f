#pragma once

#include "model/log/habit_writer.hpp"
#include "model/log/tokeniser.hpp"

namespace aifv::detail {

/// Codes the variables of the log model: finds the cheapest way to refer to each.
class value_encoder {
public:
    void encode(habit_writer& out, log_state& state, const skeleton& of,
                std::span<const token> tokens);

private:
    struct place;

    void encode_number(const place& here, const token& variable);
    void encode_word(place here, const token& variable);
    bool encode_remembered(const place& here, value wanted, unsigned bits_when_new);
    void encode_new_number(const place& here, value wanted, shape spelling);
    void remember(value_memory& values, value seen);

    std::array<std::uint16_t, 1 << 15> remembered_at_{}; ///< Places in the ring, by hash.
    std::array<std::uint32_t, 1 << 14> known_words_{};   ///< Their numbers, by hash.
};

} // namespace aifv::detail
