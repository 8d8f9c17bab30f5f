#pragma once

#include <aifv/codec.hpp>

namespace aifv::detail {

/// What a log without records holds.
inline std::vector<std::byte> empty_stream() {
    std::vector<std::byte> stream(compress_bound(0));
    stream.resize(compress({}, stream));
    return stream;
}

} // namespace aifv::detail
