#pragma once

#include <cstdint>

namespace aifv::detail {

enum class block_kind : std::uint8_t {
    stored,
    run,         ///< One byte, repeated.
    bytes,       ///< The bytes model in all lanes.
    small_bytes, ///< The bytes model in one lane, for small blocks.
    lz,
    log,
    log_utf16, ///< The log model, on data whose zeros are squeezed out.
};

/// The encoder falls back on these after trying a model, so they make both sides forget what the
/// attempt may have changed.
constexpr bool forgets_models(block_kind kind) {
    return kind == block_kind::stored || kind == block_kind::bytes;
}

/// Whether the payload tells the block's size, so that its header need not.
constexpr bool tells_own_size(block_kind kind) {
    return kind != block_kind::run && kind != block_kind::bytes;
}

} // namespace aifv::detail
