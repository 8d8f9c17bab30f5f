// Counting a byte takes a load and a store, and the store is the limit. So there are two ways to
// go faster: to count two bytes with one store, or to keep the counts in registers.

#include "entropy/count_kernels.hpp"

#include "entropy/lanes.hpp"
#include "support/raw_memory.hpp"
#include "support/vectors.hpp"

namespace aifv::detail::AIFV_VARIANT {
namespace {

/// Neighbours are counted in different tables, so that a repeated byte does not wait for its own
/// count.
class split_counts {
public:
    HWY_INLINE void add(const std::uint8_t* data, std::size_t size) {
        std::size_t at = 0;
        AIFV_UNROLL(4)
        for (; at + ways <= size; at += ways) {
            const auto four = load<std::uint32_t>(data + at);
            for (std::size_t way = 0; way < ways; ++way)
                ++tables_[way][four >> 8 * way & 255];
        }
        for (; at < size; ++at)
            ++tables_[0][data[at]];
    }

    HWY_ATTR HWY_INLINE void add_to(std::uint32_t* counts) const {
        const hn::CappedTag<std::uint32_t, 16> tag;
        for (std::size_t byte = 0; byte < byte_values; byte += hn::Lanes(tag)) {
            auto sums = hn::LoadU(tag, counts + byte);
            for (const std::uint32_t* const table : tables_)
                sums = hn::Add(sums, hn::LoadU(tag, table + byte));
            hn::StoreU(sums, tag, counts + byte);
        }
    }

private:
    static constexpr std::size_t ways = 4;

    std::uint32_t tables_[ways][byte_values]{};
};

#ifdef AIFV_VECTORS
constexpr std::size_t stretch_size = 256;

/// Finds the cell of each couple in a stretch. Returns false if a byte is not ASCII.
HWY_ATTR HWY_INLINE bool find_cells(const std::uint8_t* stretch, std::uint16_t* cells) {
    const hn::CappedTag<std::uint16_t, 32> tag;
    const hn::Repartition<std::uint8_t, decltype(tag)> byte_tag;
    auto all = hn::Zero(tag);
    for (std::size_t at = 0; at < stretch_size / 2; at += hn::Lanes(tag)) {
        const auto couples = hn::BitCast(tag, hn::LoadU(byte_tag, stretch + 2 * at));
        all = hn::Or(all, couples);
        // As a number, a couple is its cell in a table whose rows have 256 cells.
        const auto excess = hn::Mul(hn::ShiftRight<8>(couples),
                                    hn::Set(tag, byte_values - couple_counts::row_size));
        hn::StoreU(hn::Sub(couples, excess), tag, cells + at);
    }
    return hn::AllTrue(tag, hn::Eq(hn::And(all, hn::Set(tag, 0x8080)), hn::Zero(tag)));
}

/// A byte's count is the sum of its row and of its column. Leaves zeros behind.
HWY_ATTR HWY_INLINE void take_sums(couple_counts& couples, std::uint32_t* counts) {
    const hn::CappedTag<std::uint32_t, 8> tag;
    std::uint32_t row_sums[couple_counts::ascii];
    for (std::size_t row = 0; row < couple_counts::ascii; ++row) {
        std::uint32_t* const cells = couples.cells + row * couple_counts::row_size;
        auto sums = hn::Zero(tag);
        for (std::size_t column = 0; column < couple_counts::ascii; column += hn::Lanes(tag)) {
            const auto some = hn::LoadU(tag, cells + column);
            hn::StoreU(hn::Zero(tag), tag, cells + column);
            hn::StoreU(hn::Add(hn::LoadU(tag, counts + column), some), tag, counts + column);
            sums = hn::Add(sums, some);
        }
        row_sums[row] = hn::GetLane(hn::SumOfLanes(tag, sums));
    }
    for (std::size_t row = 0; row < couple_counts::ascii; ++row)
        counts[row] += row_sums[row];
}

/// `sums` has a vector of zeros for each heavy byte. Each of its elements counts how often that
/// byte has stood in the element's place. The other bytes are counted one by one.
template <std::size_t... Index, class... Sums>
HWY_ATTR HWY_INLINE void tally_heavy(const std::uint8_t* data, std::size_t size,
                                     const heavy_bytes heavy, std::uint32_t* counts,
                                     std::index_sequence<Index...> /*unused*/, Sums... sums) {
    const hn::CappedTag<std::uint8_t, 64> tag;
    const hn::Repartition<std::uint64_t, decltype(tag)> sum_tag;
    for (std::size_t at = 0; at < size; at += hn::Lanes(tag)) {
        const auto bytes = hn::LoadU(tag, data + at);
        auto any = hn::Zero(tag);
        auto same = any; // -1 where the byte is the heavy one
        ((same = hn::VecFromMask(tag, hn::Eq(bytes, hn::Set(tag, heavy.bytes[Index]))),
          sums = hn::Sub(sums, same), any = hn::Or(any, same)),
         ...);
        for (std::uint64_t light = bits_of(tag, hn::Eq(any, hn::Zero(tag))); light != 0;
             light &= light - 1)
            ++counts[data[at + static_cast<std::size_t>(std::countr_zero(light))]];
    }
    ((counts[heavy.bytes[Index]] +=
      static_cast<std::uint32_t>(hn::GetLane(hn::SumOfLanes(sum_tag, hn::SumsOf8(sums))))),
     ...);
}
#endif

} // namespace

HWY_ATTR void count_each(const std::uint8_t* data, std::size_t size, std::uint32_t* counts) {
    split_counts all;
    all.add(data, size);
    all.add_to(counts);
}

HWY_ATTR void count_couples(const std::uint8_t* data, std::size_t size,
                            [[maybe_unused]] couple_counts& couples, std::uint32_t* counts) {
    split_counts others;
    std::size_t done = 0;
#ifdef AIFV_VECTORS
    for (; size - done >= stretch_size; done += stretch_size) {
        std::uint16_t cells[stretch_size / 2];
        if (!find_cells(data + done, cells)) {
            others.add(data + done, stretch_size);
            continue;
        }
        keep_in_memory(cells);
        AIFV_UNROLL(32)
        for (std::size_t at = 0; at < stretch_size; at += 4) {
            const auto two = load<std::uint32_t>(reinterpret_cast<std::uint8_t*>(cells) + at);
            ++couples.cells[two & 0xFFFF];
            ++couples.cells[two >> 16];
        }
    }
    take_sums(couples, counts);
#endif
    others.add(data + done, size - done);
    others.add_to(counts);
}

HWY_ATTR void count_heavy(const std::uint8_t* data, std::size_t size,
                          [[maybe_unused]] const heavy_bytes& heavy, std::uint32_t* counts) {
    std::size_t done = 0;
#ifdef AIFV_VECTORS
    const hn::CappedTag<std::uint8_t, 64> tag;
    const std::size_t step = 255 * hn::Lanes(tag); // no element can overflow
    const auto none = hn::Zero(tag);
    while (size - done >= hn::Lanes(tag)) {
        const std::size_t part = HWY_MIN(step, (size - done) / hn::Lanes(tag) * hn::Lanes(tag));
        tally_heavy(data + done, part, heavy, counts,
                    std::make_index_sequence<heavy_bytes::count>{}, none, none, none, none, none,
                    none);
        done += part;
    }
#endif
    count_each(data + done, size - done, counts);
}

} // namespace aifv::detail::AIFV_VARIANT
