#pragma once

#include <aifv/codec.hpp>

namespace aifv::detail {

/// For any_decompressor: a decoder that also takes gzip, zstd, xz and plain input. Its
/// stream_ended() is never true.
AIFV_API decoder any_format_decoder(const params& settings);

} // namespace aifv::detail
