// Compiled once for each instruction set, with AIFV_KERNELS naming the variant. Whatever this file
// calls must be inlined or local to it: the linker could hand a shared copy, built for AVX-512, to
// code that runs on any CPU.

#include "entropy/kernels.hpp"

#include "entropy/bytes.hpp"

#ifndef __clang__ // GCC 12 warns about its own AVX-512 header
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wuninitialized"
#endif

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <hwy/highway.h>

namespace aifv::detail {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

std::uint64_t hash(const std::uint8_t* data, std::size_t size, std::uint64_t seed) {
    return XXH3_64bits_withSeed(data, size, seed);
}

#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128
// Highway's fallback works a byte at a time; eight at a time in a register is faster.
constexpr std::uint64_t ones = 0x0101010101010101;

/// The top bit of each byte that is below `limit`.
std::uint64_t below(std::uint64_t bytes, unsigned limit) {
    return ~(((bytes & 0x7F * ones) + (0x80 - limit) * ones) | bytes) & 0x80 * ones;
}

std::uint64_t stops_in_64(const std::uint8_t* data, const std::uint8_t* delimiters,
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

constexpr std::size_t search_step = 8;

bool may_start_here(const std::uint8_t* data, const std::uint8_t* wanted) {
    return below((load<std::uint64_t>(data) ^ wanted[0] * ones) |
                     (load<std::uint64_t>(data + 3) ^ wanted[3] * ones),
                 1) != 0;
}
#else
constexpr hn::CappedTag<std::uint8_t, 64> tag;
constexpr std::size_t search_step = hn::MaxLanes(tag);

std::uint64_t stops_in_64(const std::uint8_t* data, const std::uint8_t* delimiters,
                          std::size_t count) {
    std::uint8_t marks[16];
    for (std::size_t at = 0; at < 64; at += hn::Lanes(tag)) {
        const auto bytes = hn::LoadU(tag, data + at);
        auto stops = hn::Lt(hn::Sub(bytes, hn::Set(tag, '0')), hn::Set(tag, 10));
        for (std::size_t next = 0; next < count; ++next)
            stops = hn::Or(stops, hn::Eq(bytes, hn::Set(tag, delimiters[next])));
        hn::StoreMaskBits(tag, stops, marks + at / 8);
    }
    return load<std::uint64_t>(marks);
}

bool may_start_here(const std::uint8_t* data, const std::uint8_t* wanted) {
    return !hn::AllFalse(tag, hn::And(hn::Eq(hn::LoadU(tag, data), hn::Set(tag, wanted[0])),
                                      hn::Eq(hn::LoadU(tag, data + 3), hn::Set(tag, wanted[3]))));
}
#endif

void mark_stops(const std::uint8_t* data, std::size_t words, const std::uint8_t* delimiters,
                std::size_t delimiter_count, std::uint64_t* marks) {
    for (std::size_t word = 0; word < words; ++word)
        marks[word] = stops_in_64(data + 64 * word, delimiters, delimiter_count);
}

std::size_t find_four(const std::uint8_t* data, std::size_t size, const std::uint8_t* wanted) {
    for (std::size_t at = 0; at + 4 <= size;) {
        while (at + search_step + 3 <= size && !may_start_here(data + at, wanted))
            at += search_step;
        for (const std::size_t end = at + search_step; at < end && at + 4 <= size; ++at)
            if (load<std::uint32_t>(data + at) == load<std::uint32_t>(wanted))
                return at;
    }
    return size;
}

// The only chain from one symbol to the next is a single shift, so one lane fills the CPU.
void write_lane(const wide_codewords* codewords, lane_writer& lane) {
    const std::uint8_t* symbol = lane.symbols;
    const std::uint8_t* const end = symbol + lane.count;
    std::uint8_t* out = lane.out;
    std::uint64_t pending = 0;
    unsigned filled = 0;
    std::uint32_t entry = 32 * lane.tree;
    const auto put = [&](std::uint8_t byte) {
        entry = static_cast<std::uint32_t>(codewords[byte] >> (entry & 63));
        pending |= std::uint64_t{entry >> 16} << filled;
        filled += entry >> 8 & 255;
    };
    const auto spill = [&] {
        store(out, pending);
        out += filled / 8;
        pending >>= filled & 56;
        filled %= 8;
    };
    for (; end - symbol >= 5; symbol += 5) { // 7 + 5 * 11 bits fit the register
#pragma GCC unroll 5
        for (int at = 0; at < 5; ++at)
            put(symbol[at]);
        spill();
    }
    for (; symbol != end; ++symbol)
        put(*symbol);
    lane.tree = entry >> 5 & 1;
    pending |= std::uint64_t{lane.tree} << filled; // keeps the look-ahead from being "00"
    filled += lane.tree;
    spill();
    lane.out = out + (filled + 7) / 8;
}

// A round is five look-ups in each lane: at most 55 bits in and ten bytes out. Rounds are counted
// beforehand, so the loop checks no bounds. It loads up to 8 bytes past a lane's end.
void read_lanes(const double_table& table, const std::uint8_t* payload, lane_reader* lanes) {
    for (;;) {
        std::size_t rounds = ~std::size_t{0};
        std::uint64_t window[lane_count];
        std::uint8_t* out[lane_count];
        std::size_t position[lane_count];
        for (std::size_t lane = 0; lane < lane_count; ++lane) {
            const lane_reader& from = lanes[lane];
            const std::size_t by_input = (from.end - from.position) / 55;
            const std::size_t by_output = static_cast<std::size_t>(from.out_end - from.out) / 10;
            rounds = by_input < rounds ? by_input : rounds;
            rounds = by_output < rounds ? by_output : rounds;
            window[lane] = from.tree;
            out[lane] = from.out;
            position[lane] = from.position;
        }
        if (rounds == 0)
            return;
        for (; rounds > 0; --rounds) {
#pragma GCC unroll 8
            for (std::size_t lane = 0; lane < lane_count; ++lane) {
                const std::uint64_t bits =
                    load<std::uint64_t>(payload + position[lane] / 8) >> position[lane] % 8;
                // The top bit marks how far the window has been shifted.
                window[lane] = (2 * bits + (window[lane] & 1)) | std::uint64_t{1} << 63;
            }
#pragma GCC unroll 5
            for (int step = 0; step < 5; ++step) {
#pragma GCC unroll 8
                for (std::size_t lane = 0; lane < lane_count; ++lane) {
                    const std::size_t index = window[lane] % double_table::size;
                    const double_table::entry& entry = table.entries[index];
                    window[lane] = window[lane] >> entry.length ^ entry.flip;
                    std::memcpy(out[lane], entry.symbols, 2);
                    out[lane] += table.counts[index];
                }
            }
#pragma GCC unroll 8
            for (std::size_t lane = 0; lane < lane_count; ++lane)
                position[lane] += static_cast<std::size_t>(__builtin_clzll(window[lane]));
        }
        for (std::size_t lane = 0; lane < lane_count; ++lane) {
            lanes[lane].position = position[lane];
            lanes[lane].out = out[lane];
            lanes[lane].tree = window[lane] & 1;
        }
    }
}

} // namespace

#define AIFV_QUOTE(name) #name
#define AIFV_NAME(name) AIFV_QUOTE(name)

namespace variants {
extern const kernel_set AIFV_KERNELS;
const kernel_set AIFV_KERNELS{
    AIFV_NAME(AIFV_KERNELS), hash, mark_stops, find_four, write_lane, read_lanes};
} // namespace variants

} // namespace aifv::detail
