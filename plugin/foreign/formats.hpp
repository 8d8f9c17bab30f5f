#pragma once

// What the first bytes of an input say of its format.

#include <aifv/export.hpp>

#include "query/foreign_formats.hpp"

namespace aifv::detail {

/// Ours also if the magic is damaged, as long as the rest of the marker shows that.
AIFV_API data_format format_of(byte_view start);

/// Whether further bytes could change what format_of() says.
bool could_be_other_format(byte_view start);

/// Enough bytes for both.
inline constexpr std::size_t format_sample_size = 64;

} // namespace aifv::detail
