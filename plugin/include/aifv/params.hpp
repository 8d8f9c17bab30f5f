#pragma once

#include <aifv/detail/requirements.hpp>
#ifdef AIFV_HAS_CXX20

#include <aifv/dictionary.hpp>
#include <aifv/export.hpp>
#include <aifv/report.hpp>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>

namespace aifv {

enum class model : std::uint8_t {
    automatic, ///< Chooses one of the others for each block.
    bytes,     ///< Each byte is a symbol.
    lz,        ///< Literals and copies.
    log,       ///< Line skeletons and their variables.
};

inline constexpr std::size_t max_block_size = std::size_t{4} << 20;
inline constexpr std::size_t max_segment_size = std::size_t{8} << 20;
inline constexpr unsigned max_threads = 256;
inline constexpr std::size_t max_line_size = std::size_t{32} << 20;

/// Settings for both directions; each ignores the other's. A value out of range makes the
/// constructor or call that takes it throw std::invalid_argument.
struct params {
    aifv::model model = aifv::model::automatic;
    int level = 6; ///< From 1, the fastest, to 9, the smallest. As in zlib, -1 is the default.
    /// The most input in one block. Zero means 128 KiB for model::bytes and 1 MiB for the others.
    std::size_t block_size = 0;
    /// Segments coded at once, in either direction. Zero means one for each CPU.
    unsigned threads = 1;
    /// The most input in one segment, and so the most that one spot of damage can cost.
    std::size_t segment_size = max_segment_size;
    /// Makes flushes do nothing, for programs that end every line with std::endl.
    bool ignore_flush = false;

    /// When decoding: skip damage and go on at the next segment.
    bool recover = false;
    /// When decoding: hand out no more than this, then fail with error_kind::over_limit.
    std::uint64_t max_output = std::numeric_limits<std::uint64_t>::max();
    /// When decoding: told of each gap that `recover` skips.
    std::function<void(const gap&)> on_gap{};
    /// When decoding: told what each block holds and costs. It slows decoding severalfold.
    std::function<void(const block_report&)> on_block{};

    /// Lets level 9 make segments of 32 MiB, unless `segment_size` has been lowered.
    bool long_segments = true;
    /// When decoding: hand out only the lines that hold one of these texts, as `grep -aF` prints
    /// them in the C locale. Segments that cannot hold any are verified but not decoded, and count
    /// towards `max_output`. A line beyond max_line_size is an error_kind::over_limit, and
    /// data that is compressed again or in UTF-16 an error_kind::not_searchable.
    std::vector<std::string> match{};
    /// When decoding: stop at the end of the first stream, and consume nothing after it.
    bool single_stream = false;
    /// With `match`: the letters of ASCII match in either case, as with `grep -i` in the C locale.
    bool ignore_case = false;

    /// Streams that are written with one can be read only with the same. Others are read as ever.
    aifv::dictionary dictionary{};
};

/// The threads that the command takes for a large file: up to four, within the CPUs and the memory
/// that the process may use.
AIFV_API unsigned usual_threads();

namespace detail {
/// Throws std::invalid_argument if a value is out of range.
AIFV_API void validate(const params& settings);
} // namespace detail

} // namespace aifv

#endif
