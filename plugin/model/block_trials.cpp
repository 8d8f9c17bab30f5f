// The choices that the block_encoder makes by trial, since no survey of a block can tell: between
// the log model and lz, and where to cut lines.

#include "model/block_encoder.hpp"

#include "entropy/code_cost.hpp"

namespace aifv::detail {
namespace {

/// Rates are in bytes for so many bytes of data.
constexpr std::uint64_t rate_unit = 65536;

std::size_t rate_of(std::size_t coded_size, byte_view data) {
    return static_cast<std::size_t>(coded_size * rate_unit / data.size());
}

byte_view trial_sample(byte_view block) {
    return block.last(std::clamp<std::size_t>(block.size() / 16, 4096, 65536));
}

constexpr std::size_t counted_bytes = 4096; ///< Of each block.

/// About the rate that the frequencies of the bytes alone would give.
std::size_t plain_rate_of(const byte_counts& counts) {
    return static_cast<std::size_t>(summarise(counts).entropy() / one_bit) *
           (rate_unit / counted_bytes) / 8;
}

/// Whether two rates are within a quarter of each other.
bool are_alike(std::size_t one, std::size_t other) {
    return 4 * std::max(one, other) <= 5 * std::min(one, other);
}

/// Whether two sets of counts have five sixths of their bytes in common.
bool are_alike(const byte_counts& one, const byte_counts& other) {
    std::size_t common = 0;
    for (std::size_t byte = 0; byte < one.size(); ++byte)
        common += std::min(one[byte], other[byte]);
    return 6 * common >= 5 * counted_bytes;
}

} // namespace

/// As at the start of a segment. It leaves the payload in other_payload_.
std::size_t block_encoder::rate_with(block_kind kind, byte_view data, line_ends ends) {
    if (!trial_)
        trial_ = std::make_unique<block_encoder>();
    effort level = effort_;
    level.tries_cuts = false;
    trial_->reset(level, nullptr);
    other_payload_.clear();
    trial_->encode({.block = data, .kind = kind, .text = data, .ends = ends}, other_payload_);
    return rate_of(other_payload_.size(), data);
}

/// The last winner, while its data lasts. After that it must still beat the survey on a sample.
AIFV_NEVER_INLINE block_kind block_encoder::favourite_for(const model_choice& choice) {
    counts_ = count_sample(choice.block, counted_bytes);
    if (!verdict_)
        return choice.kind;
    const block_kind winner = verdict_->winner;
    if (are_alike(counts_, judged_counts_))
        return winner;
    verdict_.reset();
    const byte_view sample = trial_sample(choice.block);
    const bool still_wins =
        winner == choice.kind ||
        rate_with(winner, sample, choice.ends) < rate_with(choice.kind, sample, choice.ends);
    return still_wins ? winner : choice.kind;
}

/// Text goes to the log model or to lz, by a survey. That can be wrong: a hex dump, a matrix of
/// digits or a read of DNA looks like a log, but may do better in lz. So when a block has come out
/// badly, the other model gets a trial: on a sample, and if it comes close there, on the whole
/// block. The winner codes the next blocks too, until their data changes.
block_kind block_encoder::encode_with_better_model(model_choice choice, byte_buffer& out) {
    if (!choice.has_rival)
        return encode_with_model(choice, out);
    const byte_view block = choice.block;
    choice.kind = favourite_for(choice);
    const std::size_t start = out.size();
    const block_kind kind = encode_with_model(choice, out);
    const std::size_t rate = rate_of(out.size() - start, block);
    if (verdict_ && !are_alike(rate, verdict_->rate))
        verdict_.reset();
    // A real log seldom comes to a sixth of its plain rate.
    if (verdict_ || 6 * rate < plain_rate_of(counts_))
        return kind;

    verdict_ = {choice.kind, rate};
    judged_counts_ = counts_;
    // Where the log model sends a new number every few bytes, lz is several times as fast, and
    // need only come close.
    const bool is_slow = choice.kind == block_kind::log && 4 * rate > rate_unit &&
                         8 * models().lanes[1].events().size() > block.size();
    const byte_view sample = trial_sample(block);
    const std::size_t sample_rate = rate_with(choice.kind, sample, choice.ends);
    choice.kind = choice.kind == block_kind::log ? block_kind::lz : block_kind::log;
    if (100 * rate_with(choice.kind, sample, choice.ends) > 110 * sample_rate)
        return kind;
    const std::size_t rival_rate = rate_with(choice.kind, block, choice.ends);
    if (100 * rival_rate < (is_slow ? 106 : 97) * rate)
        verdict_ = {choice.kind, rival_rate};
    // A decoder cannot be told to forget one block, so only the first can be replaced.
    if (has_blocks_ || verdict_->rate >= rate)
        return kind;
    std::swap(learnt_, trial_->learnt_);
    out.set_size(start);
    out.append(other_payload_.view());
    return choice.kind;
}

/// Codes a segment's first block quickly with each way of cutting it, and keeps to the best. Since
/// there is nothing to forget yet, that needs no second encoder.
void block_encoder::choose_cut(model_choice choice, byte_buffer& out) {
    struct candidate {
        std::optional<cut> fixed;
        std::size_t size = 0;
    };
    std::vector<candidate> candidates{{std::nullopt}, {cut::lines}, {cut::fields}, {cut::words}};
    const effort level = effort_;
    effort quick = effort_at(params{}.level);
    choice.has_rival = false;
    // The cuts gain unequally from the optimiser, so those that come close meet again with it.
    for (const unsigned passes : {0U, 3U}) {
        if (candidates.size() == 1)
            break;
        quick.values.optimiser_passes = passes;
        for (candidate& one : candidates) {
            reset(quick, nullptr);
            fixed_cut_ = one.fixed;
            const std::size_t start = out.size();
            encode(choice, out);
            one.size = out.size() - start;
            out.set_size(start);
        }
        const std::size_t least = std::ranges::min(candidates, {}, &candidate::size).size;
        std::erase_if(candidates,
                      [&](const candidate& one) { return one.size > least + least / 6; });
        const auto cut_alike = [](const candidate& one, const candidate& other) {
            return one.size == other.size;
        };
        candidates.erase(std::unique(candidates.begin(), candidates.end(), cut_alike),
                         candidates.end());
    }
    // After a large block more is likely to come. Whole lines gain the most from that, since ever
    // fewer of them are new, so a finer cut must then win clearly.
    const std::size_t least_share = choice.block.size() > std::size_t{768} << 10 ? 64 : 256;
    candidate best = candidates.front();
    for (const candidate& one : candidates)
        best = one.size < best.size - best.size / least_share ? one : best;
    reset(level, nullptr);
    fixed_cut_ = best.fixed;
}

} // namespace aifv::detail
