#include "model/block_split.hpp"

#include "entropy/byte_lanes.hpp"
#include "entropy/code_cost.hpp"
#include "model/survey.hpp"

namespace aifv::detail {
namespace {

constexpr std::size_t chunk_size = 16384;

struct stretch {
    byte_counts counts;
    fixed_bits cost = 0;
    bool stored = false;

    explicit stretch(const byte_counts& given) : counts(given) {
        const count_summary sums = summarise(counts);
        const fixed_bits raw = 8 * one_bit * sums.total;
        stored = raw <= sums.with_new_pair();
        cost = std::min(raw, sums.with_new_pair());
    }
};

} // namespace

std::size_t uniform_prefix(byte_view block) {
    if (block.size() < 2 * chunk_size)
        return block.size();
    if (const block_survey found = survey(block); found.is_text || found.is_utf16)
        return block.size();
    stretch so_far(count_bytes(block.first(chunk_size)));
    for (std::size_t size = chunk_size; size + chunk_size <= block.size(); size += chunk_size) {
        const stretch next(count_bytes(block.subspan(size, chunk_size)));
        byte_counts sum = so_far.counts;
        for (std::size_t byte = 0; byte < sum.size(); ++byte)
            sum[byte] += next.counts[byte];
        const stretch joined(sum);
        // A stored block costs only its header; a coded one brings a dozen pairs.
        const fixed_bits price_of_cut = 8 * one_bit * (so_far.stored || next.stored ? 16 : 1024);
        if (joined.cost > so_far.cost + next.cost + price_of_cut)
            return size;
        so_far = joined;
    }
    return block.size();
}

} // namespace aifv::detail
