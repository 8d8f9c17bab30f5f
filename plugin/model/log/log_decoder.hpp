#pragma once

#include "entropy/symbol_reader.hpp"
#include "model/log/log_state.hpp"
#include "model/log/render.hpp"

namespace aifv::detail {

class log_decoder {
public:
    log_decoder() { layouts_[word_shape] = layout::word; }

    /// Decodes a block into `block`, of which it may use less, and returns the size.
    std::size_t decode(symbol_reader& in, lz_history& history, std::uint64_t pieces,
                       std::span<std::uint8_t> block);

    [[nodiscard]] std::size_t memory() const { return sizeof *this + state_.memory(); }

private:
    template <bool Tallies>
    std::size_t decode_pieces(symbol_reader& in, lz_history& history, std::uint64_t pieces,
                              std::span<std::uint8_t> block);

    log_state state_;
    byte_buffer aside_;
    std::array<layout, word_shape + 1> layouts_{}; ///< By shape index.
};

} // namespace aifv::detail
