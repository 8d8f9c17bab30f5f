#pragma once

// Not part of the API: reading one stretch of a random-access input, with threads and searching.

#include <aifv/archive.hpp>

namespace aifv::detail {

/// A stretch of the original data, by the marker from which it is decoded.
struct slice {
    std::uint64_t position = 0; ///< Of the marker, in the compressed data.
    byte_range range{};         ///< In what is decoded from there on.
    /// Nothing beyond this position should be needed, so threads do not read ahead of it.
    std::uint64_t likely_end = std::numeric_limits<std::uint64_t>::max();
    bool may_be_unfinished = false;
};

AIFV_API slice locate(const random_access_input& input, byte_range range, const params& settings);

class AIFV_API slice_reader {
public:
    slice_reader(random_access_input input, const slice& wanted, const params& settings);
    slice_reader(const slice_reader&) = delete;
    slice_reader& operator=(const slice_reader&) = delete;
    ~slice_reader();

    /// The next bytes, which last until the next call. Empty at the end. Throws aifv::error.
    std::span<const std::byte> next();

private:
    struct state;
    std::unique_ptr<state> state_;
};

} // namespace aifv::detail
