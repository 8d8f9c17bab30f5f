#pragma once

#include "entropy/symbol_reader.hpp"
#include "model/log_state.hpp"

namespace aifv::detail {

/// A slot's last value as text, so that an unchanged one is a plain copy.
struct rendered_slot {
    std::array<std::uint8_t, 31> text{};
    std::uint8_t size = 0; ///< Zero if it is not here.
};

class log_decoder {
public:
    /// Decodes a block into `block`, of which it may use less, and returns the size. It scribbles
    /// on up to `overrun` bytes past `block`.
    std::size_t decode(symbol_reader& in, text_history& history, std::uint64_t pieces,
                       std::span<std::uint8_t> block);

    static constexpr std::size_t overrun = 128;

private:
    log_state state_;
    std::vector<rendered_slot> rendered_;
};

} // namespace aifv::detail
