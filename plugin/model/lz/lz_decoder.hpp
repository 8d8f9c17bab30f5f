#pragma once

#include "entropy/symbol_reader.hpp"
#include "model/lz/history.hpp"

namespace aifv::detail {

/// Appends `size` bytes of plain text to the history.
symbol_reader decode_plain_text(symbol_reader in, lz_history& history, format_version version,
                                std::size_t size);

/// Appends a skeleton to the history.
symbol_reader decode_skeleton_text(symbol_reader in, lz_history& history, format_version version);

} // namespace aifv::detail
