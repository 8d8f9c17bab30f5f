#pragma once

// Not part of the API: reading one stretch of a random-access input, with threads and searching.

#include <aifv/archive.hpp>

#include <optional>

namespace aifv::detail {

/// A stretch of the original data, by the marker from which it is decoded.
struct excerpt {
    std::uint64_t position = 0; ///< Of the marker, in the compressed data.
    byte_range range{};         ///< In what is decoded from there on.
    /// Nothing beyond this position should be needed, so threads do not read ahead of it.
    std::uint64_t likely_end = std::numeric_limits<std::uint64_t>::max();
    bool may_be_unfinished = false;
};

AIFV_API excerpt locate(const random_access_input& input, byte_range range, const params& settings);

/// The last `count` lines. Nothing if the input does not start as ours does.
AIFV_API std::optional<excerpt> locate_last_lines(const random_access_input& input,
                                                  std::uint64_t count, const params& settings);

class AIFV_API excerpt_reader {
public:
    excerpt_reader(random_access_input input, const excerpt& wanted, const params& settings);
    excerpt_reader(const excerpt_reader&) = delete;
    excerpt_reader& operator=(const excerpt_reader&) = delete;
    ~excerpt_reader();

    /// The next bytes, which last until the next call. Empty at the end. Throws aifv::error.
    std::span<const std::byte> next();

private:
    struct state;
    std::unique_ptr<state> state_;
};

} // namespace aifv::detail
