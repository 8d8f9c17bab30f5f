#include "entropy/wide_lanes.hpp"

#include "entropy/code_cost.hpp"

namespace aifv::detail {
namespace {

constexpr unsigned alphabet = 256;
/// Below this the double table takes longer to build than it saves.
constexpr std::size_t worth_double_table = 4096;

/// Where a lane's share of a block starts.
std::size_t share_start(std::size_t block_size, std::size_t lane) {
    return block_size * lane / lane_count;
}

unsigned lane_size_bits(std::size_t block_size) {
    return static_cast<unsigned>(std::bit_width(block_size));
}

std::array<wide_codewords, 256> widen(const tree_pair& pair) {
    const std::vector<table_entry> table = encode_table(pair, alphabet);
    std::array<wide_codewords, 256> codewords{};
    for (const pair_entry& listed : pair) {
        for (unsigned tree = 0; tree < 2; ++tree) {
            const unsigned entry = table[2 * listed.symbol + tree];
            const std::uint64_t half =
                32 * next_tree(entry) | length_of(entry) << 8 | content_of(entry) << 16;
            codewords[listed.symbol] |= half << (32 * tree);
        }
    }
    return codewords;
}

/// The long-run bits for these counts, or `impossible`.
fixed_bits stationary_cost(const tree_pair& pair, const byte_counts& counts, std::size_t total) {
    std::array<std::int64_t, 2> length{};
    std::array<std::int64_t, 2> switches{};
    for (const pair_entry& entry : pair) {
        const std::int64_t count = counts[entry.symbol];
        total -= counts[entry.symbol];
        for (unsigned tree = 0; tree < 2; ++tree) {
            length[tree] += count * (entry.grades[tree] / 2);
            switches[tree] += entry.grades[tree] % 2 != tree ? count : 0;
        }
    }
    if (total != 0)
        return impossible;
    const std::int64_t turns = switches[0] + switches[1];
    return one_bit *
           (turns == 0 ? length[0] : (switches[1] * length[0] + switches[0] * length[1]) / turns);
}

} // namespace

byte_counts count_bytes(byte_view bytes) {
    std::array<byte_counts, 4> partial{}; // so that a repeated byte does not wait for its own count
    std::size_t at = 0;
    for (; at + 16 <= bytes.size(); at += 16) {
#pragma GCC unroll 4
        for (std::size_t offset = 0; offset < 16; offset += 4) {
            const auto four = load<std::uint32_t>(&bytes[at + offset]);
            ++partial[0][four & 255];
            ++partial[1][four >> 8 & 255];
            ++partial[2][four >> 16 & 255];
            ++partial[3][four >> 24];
        }
    }
    for (; at < bytes.size(); ++at)
        ++partial[0][bytes[at]];
    for (std::size_t byte = 0; byte < 256; ++byte)
        partial[0][byte] += partial[1][byte] + partial[2][byte] + partial[3][byte];
    return partial[0];
}

bool wide_encoder::encode(byte_view block, const byte_counts& counts, std::size_t limit,
                          lane_trees& trees, byte_buffer& out) {
    const count_summary sums = summarise(counts);
    const fixed_bits standing = stationary_cost(pair_, counts, block.size());
    if (std::min(standing, sums.entropy + sums.description) >=
        static_cast<fixed_bits>(8 * limit) * one_bit)
        return false;
    tree_pair fresh;
    if (standing > sums.with_new_pair()) {
        fresh = build_pair(counts, policy_);
        if (standing <= stationary_cost(fresh, counts, block.size()) + sums.description)
            fresh.clear();
    }
    const auto codewords = fresh.empty() ? codewords_ : widen(fresh);

    std::uint8_t* const start =
        out.prepare(max_description_bytes * alphabet + 64 + block.size() * max_codeword_bits / 8);
    bit_writer header(start);
    header.put(fresh.empty() ? 0 : 1, 1);
    if (!fresh.empty())
        write_pair(header, fresh, alphabet);
    const unsigned size_bits = lane_size_bits(block.size());
    std::uint8_t* const first_lane = start + (header.bits() + (lane_count - 1) * size_bits + 7) / 8;

    lane_trees ends{};
    std::array<std::size_t, lane_count> sizes{};
    std::uint8_t* next = first_lane;
    for (std::size_t index = 0; index < lane_count; ++index) {
        const std::size_t first = share_start(block.size(), index);
        lane_writer lane{block.data() + first, share_start(block.size(), index + 1) - first, next,
                         trees[index]};
        kernels().write_lane(codewords.data(), lane);
        sizes[index] = static_cast<std::size_t>(lane.out - next);
        ends[index] = static_cast<std::uint8_t>(lane.tree);
        next = lane.out;
    }
    if (static_cast<std::size_t>(next - start) >= limit)
        return false;

    const auto lane_head = load<std::uint64_t>(first_lane); // the header's writer scribbles on it
    for (std::size_t index = 0; index + 1 < lane_count; ++index)
        header.put(sizes[index], size_bits);
    store(first_lane, lane_head);
    out.extend(static_cast<std::size_t>(next - start));
    trees = ends;
    if (!fresh.empty()) {
        pair_ = std::move(fresh);
        codewords_ = codewords;
    }
    return true;
}

unsigned wide_decoder::decode(byte_view payload, std::span<std::uint8_t> block, lane_trees& trees,
                              symbol_tally* tally) {
    bit_reader header(payload);
    const auto pairs = static_cast<unsigned>(header.take(1));
    if (pairs != 0) {
        const tree_pair pair = read_pair(header, alphabet);
        require(pair.size() > 1 && pair.back().symbol != alphabet,
                "a code for lanes needs two symbols and no escape");
        table_ = decode_table(pair);
        doubles_current_ = false;
    }
    require(!table_.empty(), "a block uses a code that was never sent");

    std::array<lane_reader, lane_count> lanes{};
    for (std::size_t index = 0; index + 1 < lane_count; ++index)
        lanes[index].end = 8 * header.take(lane_size_bits(block.size()));
    require(header.take(header.unread() % 8) == 0, "padding is not zero");
    std::size_t position = header.position();
    for (std::size_t index = 0; index < lane_count; ++index) {
        const std::size_t end =
            index + 1 < lane_count ? position + lanes[index].end : 8 * payload.size();
        require(end <= 8 * payload.size(), "a lane is longer than its block");
        lanes[index] = {position, end, block.data() + share_start(block.size(), index),
                        block.data() + share_start(block.size(), index + 1), trees[index]};
        require(trees[index] == 0 || (position < end && (payload[position / 8] & 3) != 0),
                "\"00\" follows a master");
        position = end;
    }

    if (tally == nullptr && (doubles_current_ || block.size() >= worth_double_table)) {
        build_double_table();
        kernels().read_lanes(*doubles_, payload.data(), lanes.data());
    }
    for (std::size_t index = 0; index < lane_count; ++index) {
        finish_lane(payload.data(), lanes[index], tally);
        trees[index] = static_cast<std::uint8_t>(lanes[index].tree);
    }
    return pairs;
}

void wide_decoder::build_double_table() {
    if (std::exchange(doubles_current_, true))
        return;
    if (!doubles_)
        doubles_ = std::make_unique_for_overwrite<double_table>();
    const table_entry* const singles = table_.data();
    const auto mask = static_cast<unsigned>(table_.size() - 1);
    double_table& doubles = *doubles_;
    for (unsigned index = 0; index < double_table::size; ++index) {
        const unsigned first = singles[index & mask];
        const unsigned second =
            singles[((index >> length_of(first) & ~1U) | next_tree(first)) & mask];
        // A master is only certain with the two bits after it in sight.
        const unsigned both = length_of(first) + length_of(second);
        const bool two = both + 2 * next_tree(second) <= max_codeword_bits;
        const unsigned length = two ? both : length_of(first);
        doubles.entries[index] = {
            static_cast<std::uint8_t>(length),
            static_cast<std::uint8_t>((index >> length ^ (two ? second : first)) & 1),
            {static_cast<std::uint8_t>(content_of(first)),
             static_cast<std::uint8_t>(content_of(second))}};
        doubles.counts[index] = two ? 2 : 1;
    }
}

void wide_decoder::finish_lane(const std::uint8_t* payload, lane_reader& lane,
                               symbol_tally* tally) const {
    bit_reader bits({payload, lane.end / 8});
    bits.skip(static_cast<unsigned>(lane.position));
    const table_entry* const table = table_.data();
    const std::size_t mask = table_.size() - 1;
    unsigned tree = lane.tree;
    for (std::uint8_t& byte : std::span(lane.out, lane.out_end)) {
        const unsigned entry = table[(2 * bits.peek() + tree) & mask];
        bits.skip(length_of(entry));
        tree = next_tree(entry);
        byte = static_cast<std::uint8_t>(content_of(entry));
        if (tally != nullptr)
            tally->add_symbol(0, byte, length_of(entry));
    }
    bits.expect_end(tree);
    lane.tree = tree;
}

} // namespace aifv::detail
