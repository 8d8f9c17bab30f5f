// The kernels check no bounds. They are given as many rounds as can neither leave the payload nor
// overfill a lane, again and again, and a checked loop reads the last few symbols. A lane that
// strays into the next does no harm before it is found out at its end.

#include "entropy/lanes_decoder.hpp"

#include "entropy/unpack_kernels.hpp"

namespace aifv::detail {
namespace {

/// Lanes that are read apart meet again after this much of the block, which stays in the cache.
constexpr std::size_t meeting_period = std::size_t{128} << 10;

/// Wider entries pay where codewords are short, and where enough symbols share the cost of their
/// table. A pair that has served an earlier block is likely to stay.
entry_width best_width(std::size_t payload_size, std::size_t block_size, bool is_new_pair) {
    constexpr std::size_t least_for_two = std::size_t{16} << 10;
    const double bits = 8.0 * static_cast<double>(payload_size) / static_cast<double>(block_size);
    const bool is_lasting = !is_new_pair || block_size >= 4 * meeting_period;
    if (block_size >= 4 * least_for_two && bits < (is_lasting ? 2.6 : 1.6))
        return entry_width::seven;
    return block_size >= least_for_two && bits < 6.5 && AIFV_ACTIVE_VARIANT(unpacks_with_vectors)
               ? entry_width::two
               : entry_width::one;
}

} // namespace

/// The lanes of one payload.
struct lanes_decoder::lanes {
    /// Reads the rest of the header.
    lanes(byte_view whole, bit_reader header, std::size_t block_size, const lane_trees& trees)
        : payload(whole) {
        for (std::size_t& size : std::span(ends).first(lane_count - 1))
            size = header.take(lane_size_bits(block_size));
        require(header.take(header.unread() % 8) == 0, "padding is not zero");
        for (std::size_t lane = 0, start = header.position() / 8; lane < lane_count;
             start = ends[lane++]) {
            ends[lane] = lane + 1 < lane_count ? start + ends[lane] : payload.size();
            require(ends[lane] <= payload.size(), "a lane is longer than its block");
            require(trees[lane] == 0 || (start < ends[lane] && (payload[start] & 3) != 0),
                    "\"00\" follows a master");
            cursors[lane] = {8 * start, trees[lane]};
        }
    }

    /// The rounds that surely keep a lane within the payload.
    [[nodiscard]] std::size_t safe_rounds(std::size_t lane) const {
        return (8 * payload.size() - cursors[lane].position) / (round_steps * max_codeword_bits);
    }

    /// What is left of a lane.
    [[nodiscard]] bit_reader rest_of(std::size_t lane) const {
        bit_reader bits(payload.first(ends[lane]));
        bits.skip(static_cast<unsigned>(cursors[lane].position));
        return bits;
    }

    /// Reads `count` symbols with checks, and calls put(symbol, length) for each.
    template <class Put>
    void read_checked(std::span<const table_entry> plain, std::size_t lane, std::size_t count,
                      Put put) {
        bit_reader bits = rest_of(lane);
        unsigned tree = cursors[lane].tree;
        for (; count > 0; --count) {
            const unsigned entry = plain[(2 * bits.peek() + tree) & (plain.size() - 1)];
            bits.skip(length_of(entry));
            tree = next_tree(entry);
            put(static_cast<std::uint8_t>(content_of(entry)), length_of(entry));
        }
        cursors[lane] = {bits.position(), tree};
    }

    byte_view payload;
    std::array<std::size_t, lane_count> ends{}; ///< In bytes.
    std::array<lane_cursor, lane_count> cursors{};
};

void lanes_decoder::take_pair(bit_reader& header) {
    read_pair(header, byte_values, version_, pair_);
    require(pair_.size() > 1 && pair_.back().symbol != byte_values,
            "a code for lanes needs two symbols and no escape");
    make_decode_table(pair_, plain_);
    table_is_stale_ = true;
}

void lanes_decoder::prepare_table(std::size_t payload_size, std::size_t block_size) {
    entry_width width = best_width(payload_size, block_size, table_is_stale_);
    // A master at the root takes no bits, but the kernels need each entry to take some.
    if (std::ranges::any_of(pair_,
                            [](pair_entry entry) { return length_of(entry.grades[0]) == 0; }))
        width = std::max(width, entry_width::two);
    if (table_is_stale_ || table_->width != width)
        make_read_table(plain_, width, table_.get());
    table_is_stale_ = false;
}

/// With a tally, only the checked loop is used.
void lanes_decoder::read_in_step(lanes& from, std::span<std::uint8_t> block, symbol_tally* tally) {
    constexpr std::size_t round_size = round_steps * lane_count;
    while (tally == nullptr) {
        std::size_t rounds = block.size() / round_size;
        for (std::size_t lane = 0; lane < lane_count; ++lane)
            rounds = std::min(rounds, from.safe_rounds(lane));
        if (rounds == 0)
            break;
        AIFV_ACTIVE_VARIANT(read_bytes)
        (*table_, from.payload.data(), from.cursors.data(), rounds, block.data());
        block = block.subspan(rounds * round_size);
    }
    for (std::size_t lane = 0; lane < lane_count; ++lane)
        from.read_checked(plain_, lane, symbols_in_lane(lane, block.size()),
                          [&, at = lane](std::uint8_t symbol, unsigned length) mutable {
                              block[std::exchange(at, at + lane_count)] = symbol;
                              if (tally != nullptr)
                                  tally->add_symbol(0, symbol, length);
                          });
}

void lanes_decoder::read_apart(lanes& from, std::span<std::uint8_t> part) {
    // An odd number of cache lines keeps the lanes in different sets of the cache.
    const std::size_t stride = ((symbols_in_lane(0, part.size()) / slack + 2) | 1) * slack;
    std::uint8_t* const symbols = symbols_.prepare(lane_count * stride);
    std::array<std::uint8_t*, lane_count> next{};
    for (std::size_t lane = 0; lane < lane_count; ++lane)
        next[lane] = symbols + lane * stride;
    const auto missing = [&](std::size_t lane) {
        return symbols_in_lane(lane, part.size()) -
               static_cast<std::size_t>(next[lane] - (symbols + lane * stride));
    };
    const auto most_in_round = static_cast<std::uint32_t>(table_->width) * round_steps;

    for (entry_lists& lists = lists_.get();;) {
        std::size_t rounds = entry_lists::most_rounds;
        std::array<bool, lane_count> goes_on{};
        const lane_cursor* any_going = nullptr;
        for (std::size_t lane = 0; lane < lane_count; ++lane) {
            const std::size_t allowed =
                std::min(missing(lane) / most_in_round, from.safe_rounds(lane));
            goes_on[lane] = allowed != 0;
            rounds = goes_on[lane] ? std::min(rounds, allowed) : rounds;
            any_going = goes_on[lane] ? &from.cursors[lane] : any_going;
        }
        if (any_going == nullptr)
            break;
        // The kernel always reads eight lanes, so one that goes on stands in for those that do not.
        std::array<lane_cursor, lane_count> cursors;
        for (std::size_t lane = 0; lane < lane_count; ++lane)
            cursors[lane] = goes_on[lane] ? from.cursors[lane] : *any_going;
        AIFV_ACTIVE_VARIANT(read_entries)
        (*table_, from.payload.data(), cursors.data(), rounds, lists);
        for (std::size_t lane = 0; lane < lane_count; ++lane) {
            if (!goes_on[lane])
                continue;
            from.cursors[lane] = cursors[lane];
            next[lane] = AIFV_ACTIVE_VARIANT(unpack_entries)(
                *table_, &lists.entries[lane * entry_lists::list_size], rounds * round_steps,
                next[lane]);
        }
    }
    for (std::size_t lane = 0; lane < lane_count; ++lane)
        from.read_checked(
            plain_, lane, missing(lane),
            [&](std::uint8_t symbol, unsigned /*unused*/) { *next[lane]++ = symbol; });
    AIFV_ACTIVE_VARIANT(interleave_lanes)(symbols, stride, part.size(), part.data());
}

unsigned lanes_decoder::decode(byte_view payload, std::span<std::uint8_t> block, lane_trees& trees,
                               symbol_tally* tally) {
    bit_reader header(payload);
    const auto pairs = static_cast<unsigned>(header.take(1));
    if (pairs != 0)
        take_pair(header);
    require(!plain_.empty(), "a block uses a code that was never sent");
    lanes from(payload, header, block.size(), trees);

    prepare_table(payload.size(), block.size());
    if (tally != nullptr || table_->width == entry_width::one)
        read_in_step(from, block, tally);
    else
        for (std::size_t done = 0; done < block.size(); done += meeting_period)
            read_apart(from, block.subspan(done, std::min(meeting_period, block.size() - done)));

    for (std::size_t lane = 0; lane < lane_count; ++lane) {
        from.rest_of(lane).expect_end(from.cursors[lane].tree);
        trees[lane] = static_cast<std::uint8_t>(from.cursors[lane].tree);
    }
    return pairs;
}

} // namespace aifv::detail
