#pragma once

// Finds long stretches that a segment has had before, as when a log is sent twice.
//
// The earlier data is not at hand, only hashes of samples from it. A sample starts after an anchor
// byte, which is the line feed if the text has lines, so that a second copy is sampled at the same
// places. One sample in every few KiB is indexed. Now and then all samples of a stretch are looked
// up, and one of them must then be indexed if the stretch is a repeat.

#include "model/log/hashing.hpp"
#include "support/on_demand.hpp"

#include <optional>

namespace aifv::detail {

class repeat_finder {
public:
    /// No shorter repeat is looked for, and so a smaller block is not even indexed.
    static constexpr std::size_t least_size = 8192;

    /// Starts a segment, and keeps its memory.
    void reset();

    /// Takes the data that follows `position` bytes of the segment. It must last during next().
    void start(byte_view data, std::size_t position);

    struct candidate {
        std::size_t position; ///< In the segment.
        std::size_t distance;
    };
    /// The next place, from `from` on, around which the samples agree with earlier ones for about
    /// `least` bytes. Only the data itself can tell whether all bytes do.
    std::optional<candidate> next(std::size_t from, std::size_t least);

    [[nodiscard]] bool has_lines() const { return has_lines_; }

private:
    struct sample {
        std::uint32_t position;
        std::uint32_t print;
    };

    [[nodiscard]] std::size_t sample_after(std::size_t position, std::size_t reach) const;
    [[nodiscard]] std::uint64_t hash_at(std::size_t position) const;
    [[nodiscard]] std::size_t agreeing(std::size_t index, std::size_t distance, std::size_t from,
                                       std::size_t wanted) const;

    byte_view data_;
    std::size_t start_ = 0; ///< The position of data_,
    std::size_t end_ = 0;   ///< and the first one at which it has no whole sample.
    std::size_t probe_ = 0; ///< Where the next stretch to look up starts.
    std::uint8_t anchor_ = '\n';
    bool has_lines_ = false;
    large_vector<sample> samples_;
    on_demand<hashed_table<std::uint16_t, 14>> first_with_; ///< Indices of samples, plus one.
};

} // namespace aifv::detail
