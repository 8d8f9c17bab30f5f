// A codeword depends on the tree, and so on the symbol before it. But a look-up need not wait for
// that: an entry holds the answers for both trees, and one shift picks the right half later. So the
// work has two parts:
//
// - Plain loads fetch the entries, for two bytes of a lane at once. Gathers would be slower.
// - Vectors, with an element for each lane, pick the halves and join them into words.
//
// The parts use different units of the CPU, so one loop does both. It fetches a batch ahead, since
// a vector cannot be loaded quickly from several stores that are still under way.

#include "entropy/write_kernels.hpp"

#include "support/vectors.hpp"

namespace aifv::detail::AIFV_VARIANT {
namespace {

#ifdef AIFV_VECTORS
/// The entries of one lane in a batch, and how many of them are joined at a time.
constexpr std::size_t batch_rows = 32;
constexpr std::size_t joined_rows = 4;
constexpr std::size_t batch_entries = batch_rows * lane_count;

/// A couple's place is its two bytes as a number, with these bits of the second flipping bits of
/// the first. Otherwise a frequent first byte would crowd one set of the cache.
constexpr unsigned spread_shift = 6;
constexpr unsigned spread_bits = 0xF8;

using lane_tag = hn::CappedTag<std::uint64_t, lane_count>;
using lane_vector = hn::Vec<lane_tag>;

/// What each lane carries from one batch to the next.
struct lane_states {
    std::uint64_t shifts[lane_count];    ///< As write_field::next_tree.
    std::uint64_t positions[lane_count]; ///< In bits.
    std::uint64_t pending[lane_count];   ///< The bits of the byte that is not yet full.
};

/// Looks up the entries of a batch, a few at a time. They come row by row, with one for each lane.
template <bool Couples>
class entry_fetcher {
public:
    static constexpr std::size_t batch_size = (Couples ? 2 : 1) * batch_entries; ///< In bytes.

    explicit entry_fetcher(const write_entry* table) : table_(table) {}

    HWY_ATTR HWY_INLINE void start(const std::uint8_t* batch) {
        batch_ = batch;
        if constexpr (Couples)
            find_places();
    }

    /// `first` and `count` are even.
    HWY_INLINE void fetch(std::size_t first, std::size_t count, write_entry* entries) const {
        AIFV_UNROLL(16)
        for (std::size_t done = 0; done < count; done += 2) {
            const std::size_t at = first + done;
            if constexpr (Couples) {
                const auto two =
                    load<std::uint32_t>(reinterpret_cast<const std::uint8_t*>(places_ + at));
                entries[at] = table_[two & 0xFFFF];
                entries[at + 1] = table_[two >> 16];
            } else {
                entries[at] = table_[batch_[at]];
                entries[at + 1] = table_[batch_[at + 1]];
            }
        }
    }

private:
    HWY_ATTR HWY_INLINE void find_places() {
        const hn::CappedTag<std::uint16_t, 32> tag;
        const hn::Repartition<std::uint8_t, decltype(tag)> byte_tag;
        alignas(16) static constexpr std::uint8_t by_lane[16]{0, 8,  1, 9,  2, 10, 3, 11,
                                                              4, 12, 5, 13, 6, 14, 7, 15};
        for (std::size_t at = 0; at < batch_entries; at += hn::Lanes(tag)) {
            const auto both =
                hn::BitCast(tag, hn::TableLookupBytes(hn::LoadU(byte_tag, batch_ + 2 * at),
                                                      hn::LoadDup128(byte_tag, by_lane)));
            const auto flips =
                hn::And(hn::ShiftRight<spread_shift>(both), hn::Set(tag, spread_bits));
            hn::StoreU(hn::Xor(both, flips), tag, places_ + at);
        }
    }

    const write_entry* table_;
    const std::uint8_t* batch_ = nullptr;
    std::uint16_t places_[batch_entries];
};

/// Sets `bits` and `size` to what two rows of entries write, and moves `shift` on past them.
HWY_ATTR HWY_INLINE void join_two(const write_entry* entries, lane_vector& shift, lane_vector& bits,
                                  lane_vector& size) {
    const lane_tag tag;
    const auto tree = hn::Set(tag, write_field::next_tree);
    const auto length = hn::Set(tag, write_field::length);
    const auto codewords = hn::Set(tag, low_bits(~0U, 2 * max_codeword_bits));
    const auto first = hn::Shr(hn::LoadU(tag, entries), shift);
    const auto second = hn::Shr(hn::LoadU(tag, entries + lane_count), hn::And(first, tree));
    shift = hn::And(second, tree);
    bits = hn::Or(hn::And(hn::ShiftRight<write_field::codewords_shift>(first), codewords),
                  hn::Shl(hn::And(hn::ShiftRight<write_field::codewords_shift>(second), codewords),
                          hn::And(first, length)));
    size = hn::Add(hn::And(first, length), hn::And(second, length));
}

/// A word starts with the lane's last byte that is not full, so it is stored over the end of the
/// word before. The new bits must leave its top bit free.
HWY_ATTR HWY_INLINE void append(lane_vector bits, lane_vector size, lane_vector& position,
                                lane_vector& pending, std::uint8_t* payload) {
    const lane_tag tag;
    const auto seven = hn::Set(tag, 7);
    const auto filled = hn::And(position, seven);
    const auto word = hn::Or(pending, hn::Shl(bits, filled));
    alignas(64) std::uint64_t words[lane_count];
    alignas(64) std::uint64_t offsets[lane_count];
    hn::StoreU(word, tag, words);
    hn::StoreU(hn::ShiftRight<3>(position), tag, offsets);
    keep_in_memory(words);
    keep_in_memory(offsets);
    for (std::size_t lane = 0; lane < hn::Lanes(tag); ++lane)
        store(payload + offsets[lane], words[lane]);
    pending = hn::Shr(word, hn::AndNot(seven, hn::Add(filled, size)));
    position = hn::Add(position, size);
}

/// Writes one batch for as many lanes as fit a vector, from `lane` on. Meanwhile it calls
/// fetch(first, count) for their share of the next batch.
template <class Fetch>
HWY_ATTR HWY_INLINE void write_batch(const write_entry* entries, std::size_t lane,
                                     lane_states& states, std::uint8_t* payload, Fetch fetch) {
    const lane_tag tag;
    const hn::RebindToSigned<lane_tag> signed_tag; // not every CPU compares unsigned numbers
    auto shift = hn::LoadU(tag, states.shifts + lane);
    auto position = hn::LoadU(tag, states.positions + lane);
    auto pending = hn::LoadU(tag, states.pending + lane);
    for (std::size_t row = 0; row < batch_rows; row += joined_rows) {
        fetch(lane * batch_rows + row * hn::Lanes(tag), joined_rows * hn::Lanes(tag));
        lane_vector early;
        lane_vector early_size;
        lane_vector late;
        lane_vector late_size;
        join_two(entries + row * lane_count + lane, shift, early, early_size);
        join_two(entries + (row + 2) * lane_count + lane, shift, late, late_size);
        const auto size = hn::Add(early_size, late_size);
        // Two entries always fit a word, and four nearly always do.
        const auto needed =
            hn::BitCast(signed_tag, hn::Add(hn::And(position, hn::Set(tag, 7)), size));
        if (hn::AllFalse(signed_tag, hn::Gt(needed, hn::Set(signed_tag, 63)))) [[likely]] {
            append(hn::Or(early, hn::Shl(late, early_size)), size, position, pending, payload);
        } else {
            append(early, early_size, position, pending, payload);
            append(late, late_size, position, pending, payload);
        }
    }
    hn::StoreU(shift, tag, states.shifts + lane);
    hn::StoreU(position, tag, states.positions + lane);
    hn::StoreU(pending, tag, states.pending + lane);
}

/// Returns how much of the block it has written.
template <bool Couples>
HWY_ATTR std::size_t write_batches(const write_entry* table, const std::uint8_t* block,
                                   std::size_t size, lane_cursor* lanes, std::uint8_t* payload) {
    constexpr std::size_t batch_size = entry_fetcher<Couples>::batch_size;
    const std::size_t batches = size / batch_size;
    if (batches == 0)
        return 0;
    lane_states states{};
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
        states.shifts[lane] = std::uint64_t{lanes[lane].tree} * write_field::next_tree;
        states.positions[lane] = lanes[lane].position;
    }
    // The padding keeps loads from one array from being mistaken for stores to the other.
    alignas(64) write_entry entries[2][batch_entries + lane_count];
    entry_fetcher<Couples> fetcher(table);
    fetcher.start(block);
    fetcher.fetch(0, batch_entries, entries[0]);
    for (std::size_t batch = 0; batch < batches; ++batch) {
        if (batch + 1 < batches)
            fetcher.start(block + (batch + 1) * batch_size);
        for (std::size_t lane = 0; lane < lane_count; lane += hn::Lanes(lane_tag()))
            write_batch(entries[batch % 2], lane, states, payload,
                        [&](std::size_t first, std::size_t count) AIFV_INLINED_LAMBDA {
                            fetcher.fetch(first, count, entries[1 - batch % 2]);
                        });
    }
    for (std::size_t lane = 0; lane < lane_count; ++lane)
        lanes[lane] = {static_cast<std::size_t>(states.positions[lane]),
                       static_cast<unsigned>(states.shifts[lane] / write_field::next_tree)};
    return batches * batch_size;
}
#endif

/// Writes the rest of one lane, symbol by symbol, and closes it.
void finish_lane(const write_entry* singles, const std::uint8_t* symbols, std::size_t count,
                 lane_cursor& lane, std::uint8_t* payload) {
    constexpr std::size_t fitting = max_field_bits / max_codeword_bits;
    const std::size_t end = count * lane_count;
    std::uint8_t* out = payload + lane.position / 8;
    unsigned filled = lane.position % 8;
    std::uint64_t pending = filled == 0 ? 0 : *out;
    std::uint32_t half = lane.tree * write_field::next_tree;
    const auto put = [&](std::uint8_t byte) {
        half = static_cast<std::uint32_t>(singles[byte] >> (half & write_field::next_tree));
        pending |= std::uint64_t{half >> write_field::codewords_shift} << filled;
        filled += half & write_field::length;
    };
    const auto spill = [&] {
        store(out, pending);
        out += filled / 8;
        pending >>= filled & ~7U;
        filled %= 8;
    };
    std::size_t at = 0;
    for (; end - at >= fitting * lane_count; at += fitting * lane_count) {
        for (std::size_t step = 0; step < fitting; ++step)
            put(symbols[at + step * lane_count]);
        spill();
    }
    for (; at != end; at += lane_count)
        put(symbols[at]);
    lane.tree = (half & write_field::next_tree) != 0 ? 1 : 0;
    pending |= std::uint64_t{lane.tree} << filled; // keeps the look-ahead from being "00"
    filled += lane.tree;
    spill();
    lane.position = 8 * static_cast<std::size_t>(out - payload) + filled;
}

} // namespace

/// A row of the table has the couples with one second byte. Vectors work on the halves of a few
/// neighbours in the row.
HWY_ATTR bool make_couple_table([[maybe_unused]] const write_entry* singles,
                                [[maybe_unused]] write_entry* couples) {
#ifdef AIFV_VECTORS
    const hn::CappedTag<write_entry, 4> entry_tag;
    const hn::Repartition<std::uint32_t, decltype(entry_tag)> tag;
    std::uint8_t starts[byte_values]; // of the vectors that have a listed byte
    std::size_t vectors = 0;
    for (std::size_t first = 0; first < byte_values; first += hn::Lanes(entry_tag)) {
        starts[vectors] = static_cast<std::uint8_t>(first);
        const auto halves = hn::BitCast(tag, hn::LoadU(entry_tag, singles + first));
        vectors += hn::AllTrue(tag, hn::Eq(halves, hn::Zero(tag))) ? 0 : 1;
    }
    const auto tree = hn::Set(tag, write_field::next_tree);
    const auto length_and_tree = hn::Set(tag, write_field::length | write_field::next_tree);
    for (std::size_t byte = 0; byte < byte_values; ++byte) {
        if (singles[byte] == 0)
            continue;
        const auto in_t0 = hn::Set(tag, static_cast<std::uint32_t>(singles[byte]));
        const auto in_t1 = hn::Set(tag, static_cast<std::uint32_t>(singles[byte] >> 32));
        write_entry* const row = couples + byte * byte_values;
        const std::size_t flips = byte * byte_values >> spread_shift & spread_bits;
        for (std::size_t at = 0; at < vectors; ++at) {
            const auto first = hn::BitCast(tag, hn::LoadU(entry_tag, singles + starts[at]));
            const auto second = hn::IfThenElse(hn::TestBit(first, tree), in_t1, in_t0);
            const auto later_codeword = hn::Shl(hn::AndNot(length_and_tree, second),
                                                hn::And(first, hn::Set(tag, write_field::length)));
            const auto both = hn::Add(hn::Or(hn::AndNot(tree, first), later_codeword),
                                      hn::And(second, length_and_tree));
            hn::StoreU(hn::BitCast(entry_tag, both), entry_tag, row + (starts[at] ^ flips));
        }
    }
    return true;
#else
    return false;
#endif
}

HWY_ATTR void write_lanes(const write_entry* singles, [[maybe_unused]] const write_entry* couples,
                          const std::uint8_t* block, std::size_t size, lane_cursor* lanes,
                          std::uint8_t* payload) {
    std::size_t done = 0;
#ifdef AIFV_VECTORS
    done = couples != nullptr ? write_batches<true>(couples, block, size, lanes, payload)
                              : write_batches<false>(singles, block, size, lanes, payload);
#endif
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
        const std::size_t count = symbols_in_lane(lane, size - done);
        finish_lane(singles, block + done + (count == 0 ? 0 : lane), count, lanes[lane], payload);
    }
}

} // namespace aifv::detail::AIFV_VARIANT
