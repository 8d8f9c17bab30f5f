// An entry stands for a varying number of symbols, so the lanes drift apart as they are read. Each
// lane's symbols are therefore first lined up on their own, and only then dealt into the block.

#include "entropy/unpack_kernels.hpp"

#include "support/vectors.hpp"

namespace aifv::detail::AIFV_VARIANT {
namespace {

#ifdef AIFV_VECTORS
/// A shuffle moves bytes only within each 16 of a vector.
constexpr std::size_t shuffle_size = 16;
constexpr std::size_t entries_at_once = HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2 ? 8 : 4;

/// For each set of entries that may have a second symbol, the shuffle that moves each symbol to its
/// place in the output, and leaves zeros in the other places.
struct symbol_shuffles {
    alignas(32) std::uint8_t of[1 << entries_at_once][4 * entries_at_once]{};

    constexpr symbol_shuffles() {
        for (std::size_t seconds = 0; seconds < 1 << entries_at_once; ++seconds) {
            for (std::uint8_t& source : of[seconds])
                source = 0x80;
            for (std::size_t entry = 0, place = 0; entry < entries_at_once; ++entry) {
                const std::size_t first = 4 * entry + read_table::symbols_at / 8;
                for (std::size_t source = first; source <= first + (seconds >> entry & 1); ++source)
                    of[seconds][source - source % shuffle_size + place++] = source % shuffle_size;
            }
        }
    }
};

template <class Tag>
HWY_ATTR HWY_INLINE void store_merged(Tag tag, hn::Vec<Tag> shuffled, std::uint8_t* out) {
    if constexpr (hn::MaxLanes(Tag()) == shuffle_size) {
        hn::StoreU(shuffled, tag, out);
    } else {
        const hn::Half<Tag> half;
        hn::StoreU(hn::Or(hn::LowerHalf(half, shuffled), hn::UpperHalf(half, shuffled)), half, out);
    }
}
#endif

/// One shuffle moves the symbols of several entries together. Their sign bits say which shuffle.
HWY_ATTR HWY_INLINE std::uint8_t* unpack_twos(const std::uint32_t* entries, std::size_t count,
                                              std::uint8_t* out) {
    std::size_t at = 0;
#ifdef AIFV_VECTORS
    static constexpr symbol_shuffles shuffles;
    const hn::FixedTag<std::uint32_t, entries_at_once> tag;
    const hn::RebindToSigned<decltype(tag)> signed_tag;
    const hn::Repartition<std::uint8_t, decltype(tag)> byte_tag;
    AIFV_UNROLL(4)
    for (const std::size_t end = count - count % entries_at_once; at != end;
         at += entries_at_once) {
        const auto some = hn::BitCast(signed_tag, hn::LoadU(tag, entries + at));
        const std::uint64_t seconds = bits_of(signed_tag, hn::Lt(some, hn::Zero(signed_tag)));
        store_merged(byte_tag,
                     hn::TableLookupBytesOr0(hn::BitCast(byte_tag, some),
                                             hn::Load(byte_tag, shuffles.of[seconds])),
                     out);
        out += entries_at_once + static_cast<std::size_t>(std::popcount(seconds));
    }
#endif
    for (; at < count; ++at) {
        store(out, static_cast<std::uint16_t>(entries[at] >> read_table::symbols_at));
        out += 1 + (entries[at] >> read_table::has_second_at);
    }
    return out;
}

AIFV_ALWAYS_INLINE std::uint8_t* unpack_runs(const read_table& table, const std::uint32_t* entries,
                                             std::size_t count, std::uint8_t* out) {
    AIFV_UNROLL(8)
    for (std::size_t at = 0; at < count; ++at) {
        const std::uint64_t run = table.runs[entries[at] >> read_table::symbols_at];
        store(out, run);
        out += run >> 56;
    }
    return out;
}

} // namespace

#ifdef AIFV_VECTORS
const bool unpacks_with_vectors = true;
#else
const bool unpacks_with_vectors = false;
#endif

HWY_ATTR std::uint8_t* unpack_entries(const read_table& table, const std::uint32_t* entries,
                                      std::size_t count, std::uint8_t* out) {
    return table.width == entry_width::two ? unpack_twos(entries, count, out)
                                           : unpack_runs(table, entries, count, out);
}

/// Two lanes are zipped into 16-bit numbers, and four such vectors are stored interleaved.
HWY_ATTR void interleave_lanes(const std::uint8_t* symbols, std::size_t stride, std::size_t size,
                               std::uint8_t* out) {
    std::size_t row = 0;
#ifdef AIFV_VECTORS
    const hn::CappedTag<std::uint16_t, 16> tag;
    const hn::Rebind<std::uint8_t, decltype(tag)> byte_tag;
    const auto zip = [&](std::size_t lane) HWY_ATTR {
        const std::uint8_t* const from = symbols + lane * stride + row;
        return hn::Or(hn::PromoteTo(tag, hn::LoadU(byte_tag, from)),
                      hn::ShiftLeft<8>(hn::PromoteTo(tag, hn::LoadU(byte_tag, from + stride))));
    };
    // Other CPUs may trap on such a store to an odd address.
    constexpr std::uintptr_t alignment = HWY_ARCH_X86 + HWY_ARCH_ARM_A64 > 0 ? 1 : 2;
    const bool may_store = reinterpret_cast<std::uintptr_t>(out) % alignment == 0;
    for (; may_store && (row + hn::Lanes(tag)) * lane_count <= size; row += hn::Lanes(tag))
        hn::StoreInterleaved4(zip(0), zip(2), zip(4), zip(6), tag,
                              reinterpret_cast<std::uint16_t*>(out + row * lane_count));
#endif
    for (; (row + 1) * lane_count <= size; ++row)
        for (std::size_t lane = 0; lane < lane_count; ++lane)
            out[row * lane_count + lane] = symbols[lane * stride + row];
    for (std::size_t lane = 0; lane < size % lane_count; ++lane)
        out[row * lane_count + lane] = symbols[lane * stride + row];
}

} // namespace aifv::detail::AIFV_VARIANT
