#pragma once

#include "stream/seek/marker_search.hpp"

namespace aifv::detail {

/// A place where decoding can start.
struct entry_point {
    std::uint64_t position = 0;
    std::uint64_t offset = 0;
};

/// Where the streams of a random-access input lie. The input must outlive it.
class stream_layout {
public:
    /// It knows nothing with params::recover, or if damage hides the layout.
    stream_layout(const random_access_input& input, const params& settings);

    [[nodiscard]] bool is_known() const { return !streams_.empty(); }
    /// As the markers state it, if the layout is known and the last stream is whole.
    [[nodiscard]] std::optional<std::uint64_t> data_size() const;

    /// The last known segment that starts at or before `wanted` in the original data.
    [[nodiscard]] entry_point entry_for(std::uint64_t wanted) const;

private:
    struct extent {
        std::uint64_t start = 0; ///< In the compressed data.
        found_marker last;
        std::uint64_t data_start = 0; ///< In the original data.

        [[nodiscard]] std::uint64_t data_end() const {
            return data_start + last.fields.offset + last.fields.message_size.value_or(0);
        }
    };

    [[nodiscard]] std::vector<extent> find_streams() const;

    const random_access_input& input_;
    std::vector<extent> streams_;
};

} // namespace aifv::detail
