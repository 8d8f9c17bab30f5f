#pragma once

#include "stream/decode/stream_decoder.hpp"

namespace aifv::detail {

/// Lets a later layer put its own decoder behind the public class.
struct decoder_access {
    static decoder make(const params& settings, std::unique_ptr<restartable_decoder> inner);
};

} // namespace aifv::detail
