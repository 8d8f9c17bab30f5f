#pragma once

#include "entropy/bytes.hpp"

namespace aifv::detail {

/// What a sample of a block says about it.
struct block_survey {
    bool is_text = false;
    bool looks_like_log = false;
    std::uint8_t line_end = '\n';
};

block_survey survey(byte_view block);

} // namespace aifv::detail
