#pragma once

#include "model/origin.hpp"

namespace aifv::detail {

void write_dictionary(byte_buffer& out, const dictionary_parts& parts);

/// The parts lie in `bytes`, which are followed by `slack`. Throws aifv::error or `malformed`.
dictionary_parts read_dictionary(byte_view bytes);

/// The bytes must have been read as a dictionary.
std::uint32_t dictionary_id(byte_view bytes);

} // namespace aifv::detail
