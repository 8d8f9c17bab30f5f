#pragma once

#include "support/raw_memory.hpp"

namespace aifv::detail {

/// What parts one record from the next, besides LF and a lone CR, which always do.
struct line_ends {
    enum class kind : std::uint8_t {
        byte,  ///< The one below.
        clock, ///< Nothing, but a time of day comes about once a record, which serves as well.
        unknown,
    };

    kind by = kind::byte;
    std::uint8_t byte = '\n';

    bool operator==(const line_ends&) const = default;
};

/// For text that has too few LFs and CRs to be made of lines.
line_ends find_line_ends(byte_view text);

} // namespace aifv::detail
