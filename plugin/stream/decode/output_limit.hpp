#pragma once

// What params::max_output means to a reader that starts in mid-file.

#include <aifv/params.hpp>

#include "stream/format/framing.hpp"

namespace aifv::detail {

inline std::uint64_t saturated_sum(std::uint64_t left, std::uint64_t right) {
    return left + std::min(right, ~left);
}

inline error over_output_limit(std::uint64_t offset, std::uint64_t limit) {
    return {error_kind::over_limit, offset,
            "the output is larger than its limit of " + std::to_string(limit) + " bytes"};
}

/// Decoding that hands nothing out is work too, so the limit bounds it, beyond the one segment that
/// any read may need.
inline void check_skipped(std::uint64_t skipped, std::uint64_t limit) {
    if (skipped > saturated_sum(limit, long_segment_size))
        throw error(error_kind::over_limit, 0,
                    "reaching that part means decoding more than the output limit of " +
                        std::to_string(limit) + " bytes");
}

/// For the decoder under such a reader, all of whose output is either skipped or handed out.
inline params with_room_to_skip(params settings) {
    settings.max_output = saturated_sum(saturated_sum(settings.max_output, settings.max_output),
                                        2 * long_segment_size);
    return settings;
}

} // namespace aifv::detail
