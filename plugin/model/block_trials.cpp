// The choices that the block_encoder makes by trial, since no survey of a block can tell: between
// the log model and lz, and where to cut lines. A second encoder codes the block, and only the size
// of its result counts.

#include "model/block_encoder.hpp"

#include "entropy/code_cost.hpp"

namespace aifv::detail {
namespace {

/// Rates are in bytes for so many bytes of data.
constexpr std::uint64_t rate_unit = 65536;

std::size_t rate_of(std::size_t coded_size, byte_view data) {
    return static_cast<std::size_t>(coded_size * rate_unit / data.size());
}

/// About the rate that the frequencies of the bytes alone would give.
AIFV_NEVER_INLINE std::size_t plain_rate_of(byte_view block) {
    constexpr std::size_t sample_size = 4096;
    const fixed_bits entropy = summarise(count_sample(block, sample_size)).entropy();
    return static_cast<std::size_t>(entropy / one_bit) * (rate_unit / sample_size) / 8;
}

/// Whether two rates are within a quarter of each other.
bool are_alike(std::size_t one, std::size_t other) {
    return 4 * std::max(one, other) <= 5 * std::min(one, other);
}

} // namespace

block_encoder& block_encoder::start_trial(const effort& level) {
    if (!trial_)
        trial_ = std::make_unique<block_encoder>();
    trial_->reset(level);
    other_payload_.clear();
    return *trial_;
}

/// As at the start of a segment.
std::size_t block_encoder::rate_with(block_kind kind, byte_view data, line_ends ends) {
    effort level = effort_;
    level.tries_cuts = false;
    start_trial(level).encode({.block = data, .kind = kind, .text = data, .ends = ends},
                              other_payload_);
    return rate_of(other_payload_.size(), data);
}

/// Text goes to the log model or to lz, by a survey. That can be wrong: a hex dump, a matrix of
/// digits or a read of DNA looks like a log, but may do better in lz. So when a block has come out
/// badly, the other model gets a trial: on a sample, and if it comes close there, on the whole
/// block. The winner codes the next blocks too, until their data changes.
block_kind block_encoder::encode_with_better_model(model_choice choice, byte_buffer& out) {
    if (!choice.has_rival)
        return encode_with_model(choice, out);
    const byte_view block = choice.block;
    const std::size_t plain_rate = plain_rate_of(block);
    if (verdict_ && !are_alike(plain_rate, verdict_->plain_rate))
        verdict_.reset();
    choice.kind = verdict_ ? verdict_->winner : choice.kind;
    const std::size_t start = out.size();
    const block_kind kind = encode_with_model(choice, out);
    const std::size_t rate = rate_of(out.size() - start, block);
    if (verdict_ && !are_alike(rate, verdict_->rate))
        verdict_.reset();
    // A real log seldom comes to a sixth of its plain rate.
    if (verdict_ || 6 * rate < plain_rate)
        return kind;

    verdict_ = {choice.kind, rate, plain_rate};
    // Where the log model sends a new number every few bytes, lz is several times as fast, and
    // need only come close.
    const bool is_slow = choice.kind == block_kind::log && 4 * rate > rate_unit &&
                         8 * models().lanes[1].events().size() > block.size();
    const byte_view sample = block.last(std::clamp<std::size_t>(block.size() / 16, 4096, 65536));
    const std::size_t sample_rate = rate_with(choice.kind, sample, choice.ends);
    choice.kind = choice.kind == block_kind::log ? block_kind::lz : block_kind::log;
    if (100 * rate_with(choice.kind, sample, choice.ends) > 110 * sample_rate)
        return kind;
    const std::size_t rival_rate = rate_with(choice.kind, block, choice.ends);
    if (100 * rival_rate < (is_slow ? 106 : 97) * rate)
        verdict_ = {choice.kind, rival_rate, plain_rate};
    // A decoder cannot be told to forget one block, so only the first can be coded anew.
    if (has_blocks_ || verdict_->rate >= rate)
        return kind;
    forget_all();
    out.set_size(start);
    return encode_with_model(choice, out);
}

/// Codes the block quickly with each way of cutting it. Nothing means that adapting did best.
std::optional<cut> block_encoder::best_cut(model_choice choice) {
    choice.has_rival = false;
    // After a large block more is likely to come. Whole lines gain the most from that, since ever
    // fewer of them are new, so a fixed cut must then win clearly.
    const std::size_t least_share = choice.block.size() > std::size_t{768} << 10 ? 64 : 256;
    // The cuts gain unequally from the optimiser, so it takes part.
    effort quick = effort_at(params{}.level);
    quick.values.optimiser_passes = 3;
    std::optional<cut> best;
    std::size_t least = ~std::size_t{0};
    for (const std::optional<cut> tried :
         std::array<std::optional<cut>, 4>{std::nullopt, cut::lines, cut::fields, cut::words}) {
        start_trial(quick).fixed_cut_ = tried;
        trial_->encode(choice, other_payload_);
        if (other_payload_.size() < least - least / least_share) {
            least = other_payload_.size();
            best = tried;
        }
    }
    return best;
}

} // namespace aifv::detail
