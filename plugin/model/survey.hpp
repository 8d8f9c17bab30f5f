#pragma once

#include "entropy/raw_memory.hpp"

namespace aifv::detail {

/// What parts one record from the next.
enum class record_end : std::uint8_t {
    byte,  ///< The line end.
    clock, ///< Nothing, but a time of day comes about once a record, which serves as well.
    unknown,
};

/// What a sample of a block says about it.
struct block_survey {
    bool is_text = false;
    bool is_utf16 = false;
    bool looks_like_log = false;
    record_end records = record_end::byte;
    std::uint8_t line_end = '\n';
};

block_survey survey(byte_view block);

} // namespace aifv::detail
