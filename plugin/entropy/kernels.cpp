// The loops that see every byte. The scans compare a whole vector at once and keep a bit for each
// byte.

#include "entropy/kernels.hpp"

#include "support/raw_memory.hpp"
#include "support/vectors.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

static_assert(XXH_VERSION_NUMBER >= 800, "before xxHash 0.8.0, XXH3 gave other values");

namespace aifv::detail::AIFV_VARIANT {
namespace {

std::uint64_t hash(const std::uint8_t* data, std::size_t size, std::uint64_t seed) {
    return XXH3_64bits_withSeed(data, size, seed);
}

#ifndef AIFV_VECTORS
// Eight bytes at a time, in a register.
constexpr std::uint64_t ones = 0x0101010101010101;

/// The top bit of each byte that is below `limit`.
std::uint64_t below(std::uint64_t bytes, unsigned limit) {
    return ~(((bytes & 0x7F * ones) + (0x80 - limit) * ones) | bytes) & 0x80 * ones;
}

HWY_ATTR std::uint64_t stops_in_64(const std::uint8_t* data, const std::uint8_t* delimiters,
                                   std::size_t count) {
    std::uint64_t marks = 0;
    for (unsigned at = 0; at < 64; at += 8) {
        const auto bytes = load<std::uint64_t>(data + at);
        std::uint64_t stops = below(bytes ^ '0' * ones, 10);
        for (std::size_t next = 0; next < count; ++next)
            stops |= below(bytes ^ delimiters[next] * ones, 1);
        marks |= ((stops >> 7) * 0x0102040810204080 >> 56) << at;
    }
    return marks;
}

std::uint64_t within_in_64(const std::uint8_t* data, std::uint8_t first, std::uint8_t count) {
    std::uint64_t marks = 0;
    for (unsigned at = 0; at < 64; at += 8)
        marks |= ((below(load<std::uint64_t>(data + at) ^ first * ones, count) >> 7) *
                      0x0102040810204080 >>
                  56)
                 << at;
    return marks;
}

std::size_t search_step() {
    return 8;
}

HWY_ATTR std::size_t first_pair_in_step(const std::uint8_t* data, byte_pair wanted) {
    return static_cast<std::size_t>(std::countr_zero(
               below((load<std::uint64_t>(data) ^ wanted.first * ones) |
                         (load<std::uint64_t>(data + wanted.distance) ^ wanted.second * ones),
                     1))) /
           8;
}
#else
constexpr hn::CappedTag<std::uint8_t, 64> scan_tag;

/// With scalable vectors this is known only at run time, and may be less than MaxLanes.
HWY_ATTR std::size_t search_step() {
    return hn::Lanes(scan_tag);
}

HWY_ATTR std::uint64_t stops_in_64(const std::uint8_t* data, const std::uint8_t* delimiters,
                                   std::size_t count) {
    std::uint8_t marks[16];
    for (std::size_t at = 0; at < 64; at += hn::Lanes(scan_tag)) {
        const auto bytes = hn::LoadU(scan_tag, data + at);
        auto stops = hn::Lt(hn::Sub(bytes, hn::Set(scan_tag, '0')), hn::Set(scan_tag, 10));
        for (std::size_t next = 0; next < count; ++next)
            stops = hn::Or(stops, hn::Eq(bytes, hn::Set(scan_tag, delimiters[next])));
        hn::StoreMaskBits(scan_tag, stops, marks + at / 8);
    }
    return load<std::uint64_t>(marks);
}

/// A bit for each byte that is `first`, or less than `count` above it.
HWY_ATTR std::uint64_t within_in_64(const std::uint8_t* data, std::uint8_t first,
                                    std::uint8_t count) {
    std::uint64_t all = 0;
    for (std::size_t at = 0; at < 64; at += hn::Lanes(scan_tag)) {
        const auto bytes = hn::LoadU(scan_tag, data + at);
        all |= bits_of(scan_tag, count == 1 ? hn::Eq(bytes, hn::Set(scan_tag, first))
                                            : hn::Lt(hn::Sub(bytes, hn::Set(scan_tag, first)),
                                                     hn::Set(scan_tag, count)))
               << at;
    }
    return all;
}

/// At least search_step() if there is none.
HWY_ATTR std::size_t first_pair_in_step(const std::uint8_t* data, byte_pair wanted) {
    return static_cast<std::size_t>(hn::FindFirstTrue(
        scan_tag, hn::And(hn::Eq(hn::LoadU(scan_tag, data), hn::Set(scan_tag, wanted.first)),
                          hn::Eq(hn::LoadU(scan_tag, data + wanted.distance),
                                 hn::Set(scan_tag, wanted.second)))));
}
#endif

HWY_ATTR void mark_stops(const std::uint8_t* data, std::size_t words,
                         const std::uint8_t* delimiters, std::size_t delimiter_count,
                         std::uint64_t* marks) {
    for (std::size_t word = 0; word < words; ++word)
        marks[word] = stops_in_64(data + 64 * word, delimiters, delimiter_count);
}

HWY_ATTR std::size_t find_pair(const std::uint8_t* data, std::size_t count, byte_pair wanted) {
    const std::size_t step = search_step();
    std::size_t at = 0;
    for (; at + step <= count; at += step)
        if (const std::size_t found = first_pair_in_step(data + at, wanted); found < step)
            return at + found;
    while (at < count && (data[at] != wanted.first || data[at + wanted.distance] != wanted.second))
        ++at;
    return at;
}

HWY_ATTR std::size_t find_number_field(const std::uint8_t* data, std::size_t count,
                                       std::size_t size) {
    constexpr std::size_t span = 6;
    std::size_t at = 0;
    for (; at < count && at + 63 + span <= size; at += 64) {
        const std::uint64_t found =
            within_in_64(data + at, '"', 1) & within_in_64(data + at + 1, ':', 1) &
            within_in_64(data + at + 4, '0', 10) & within_in_64(data + at + 5, '0', 10);
        if (const std::size_t first = at + std::countr_zero(found); found != 0)
            return first < count ? first : count;
    }
    for (; at < count && at + span <= size; ++at)
        if (data[at] == '"' && data[at + 1] == ':' && data[at + 4] - unsigned{'0'} < 10 &&
            data[at + 5] - unsigned{'0'} < 10)
            return at;
    return count;
}

HWY_ATTR dotted_search find_dotted(const std::uint8_t* data, std::uint32_t start, std::uint32_t end,
                                   dotted_window* found, std::uint32_t* line_ends) {
    dotted_search made{found, line_ends};
    for (std::size_t offset = start; offset < end; offset += dotted_window::step) {
        // Whether a window has one line feed or none is a coin toss, so that takes no branch.
        std::uint64_t feeds = low_bits(within_in_64(data + offset, '\n', 1), dotted_window::step);
        std::uint32_t* next = made.line_ends;
        made.line_ends += hwy::PopCount(feeds);
        do
            *next++ = static_cast<std::uint32_t>(offset + 1) +
                      static_cast<std::uint32_t>(std::countr_zero(feeds | std::uint64_t{1} << 63));
        while ((feeds &= feeds - 1) != 0);
        const std::uint64_t dots = within_in_64(data + offset, '.', 1);
        const std::uint64_t spread = dots | dots << 1 | dots << 2;
        if ((dots & spread << 2 & spread >> 4) != 0) { // a dot with another close on either side
            const std::uint64_t digits = within_in_64(data + offset, '0', 10);
            *made.windows = {offset, dots & digits << 1 & digits >> 1, digits};
            made.windows += made.windows->dots != 0 ? 1 : 0;
        }
    }
    return made;
}

} // namespace

const kernel_set all_kernels{hash, mark_stops, find_pair, find_number_field, find_dotted};

} // namespace aifv::detail::AIFV_VARIANT
