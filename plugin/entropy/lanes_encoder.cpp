#include "entropy/lanes_encoder.hpp"

#include "entropy/code_cost.hpp"

namespace aifv::detail {
namespace {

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

void lanes_encoder::make_tables(const tree_pair& pair) {
    if (pair == tabled_)
        return;
    tabled_.clear(); // in case memory runs out
    make_encode_table(pair, byte_values, codewords_);
    std::ranges::transform(std::span(codewords_).first(byte_values), singles_.begin(),
                           write_entry_of);
    has_couples_ = false;
    tabled_ = pair;
}

/// Null if there are so many couples that their table would not pay.
const write_entry* lanes_encoder::couples_for(std::size_t block_size) {
    constexpr std::size_t least_bytes_for_each = 8;
    if (!has_couples_ && least_bytes_for_each * tabled_.size() * tabled_.size() < block_size)
        has_couples_ = AIFV_ACTIVE_VARIANT(make_couple_table)(singles_.data(),
                                                              couples_.prepare(couple_table_size));
    return has_couples_ ? couples_.data() : nullptr;
}

bool lanes_encoder::encode(byte_view block, const byte_counts& counts, std::size_t limit,
                           lane_trees& trees, byte_buffer& out) {
    const count_summary sums = summarise(counts);
    const fixed_bits standing = stationary_cost(standing_, counts, block.size());
    if (std::min(standing, sums.entropy() + sums.description()) >=
        static_cast<fixed_bits>(8 * limit) * one_bit)
        return false;
    fresh_.clear();
    if (standing > sums.with_new_pair()) {
        listed_.clear();
        for (unsigned byte = 0; byte < byte_values; ++byte)
            if (counts[byte] != 0)
                listed_.push_back({byte, counts[byte]});
        maker_.make(listed_, max_codeword_bits, successor::same_code, fresh_);
        if (standing <= stationary_cost(fresh_, counts, block.size()) + sums.description())
            fresh_.clear();
    }
    make_tables(fresh_.empty() ? standing_ : fresh_);

    // The lanes are written this far apart, and then moved together.
    const std::size_t lane_room = block.size() / lane_count * max_codeword_bits / 8 + 16;
    std::uint8_t* const start =
        out.prepare(max_description_bytes * byte_values + 64 + lane_count * lane_room);
    bit_writer header(start);
    header.put(fresh_.empty() ? 0 : 1, 1);
    if (!fresh_.empty())
        write_pair(header, fresh_, byte_values);
    const unsigned size_bits = lane_size_bits(block.size());
    std::uint8_t* const first_lane = start + (header.bits() + (lane_count - 1) * size_bits + 7) / 8;

    std::array<lane_cursor, lane_count> lanes{};
    for (std::size_t index = 0; index < lane_count; ++index)
        lanes[index] = {8 * index * lane_room, trees[index]};
    AIFV_ACTIVE_VARIANT(write_lanes)
    (singles_.data(), couples_for(block.size()), block.data(), block.size(), lanes.data(),
     first_lane);

    lane_trees ends{};
    std::array<std::size_t, lane_count> sizes{};
    std::uint8_t* next = first_lane;
    for (std::size_t index = 0; index < lane_count; ++index) {
        sizes[index] = (lanes[index].position + 7) / 8 - index * lane_room;
        ends[index] = static_cast<std::uint8_t>(lanes[index].tree);
        std::memmove(next, first_lane + index * lane_room, sizes[index]);
        next += sizes[index];
    }
    if (static_cast<std::size_t>(next - start) >= limit)
        return false;

    const auto lane_head = load<std::uint64_t>(first_lane); // the header's writer scribbles on it
    for (std::size_t index = 0; index + 1 < lane_count; ++index)
        header.put(sizes[index], size_bits);
    store(first_lane, lane_head);
    out.extend(static_cast<std::size_t>(next - start));
    trees = ends;
    if (!fresh_.empty())
        standing_.swap(fresh_);
    return true;
}

} // namespace aifv::detail
