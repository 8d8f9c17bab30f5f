#include "model/log/encode/key_finder.hpp"

namespace aifv::detail {
namespace {

/// What it costs to send a recipe.
constexpr int new_key_bits = 32;

/// Tells the entries of the table of guesses apart.
std::uint32_t fingerprint_of(std::uint64_t hash) {
    return static_cast<std::uint32_t>(hash >> 19);
}

} // namespace

void key_finder::clear() {
    trials_.clear();
    free_.clear();
    started_ = 0;
}

key_finder::trial_id key_finder::start(const log_state& state, const slot& at, unsigned samples) {
    constexpr std::size_t max_trials = 64;
    if (free_.empty()) {
        if (trials_.size() == max_trials)
            return no_trial;
        free_.push_back(static_cast<trial_id>(trials_.size()));
        trials_.emplace_back();
    }
    if (started_++ == 0)
        guesses_.get().clear();
    const trial_id id = free_.back();
    free_.pop_back();
    trial& fresh =
        trials_[id] = {.salt = scramble(started_), .wanted_samples = static_cast<int>(samples)};
    const recipe& standing = state.catalogue.columns[at.column].recipe;
    const auto add = [&](column_id source, recipe::form kind) {
        const auto is_it = [&](const auto& other) {
            return other.source == source && other.kind == kind;
        };
        if (fresh.count < max_candidates &&
            std::ranges::none_of(std::span(fresh.candidates).first(fresh.count), is_it))
            fresh.candidates[fresh.count++] = {source, kind};
    };
    fresh.has_key = standing.has_key();
    if (standing.has_key())
        add(standing.source, standing.kind);
    add(at.column, recipe::form::keyed);
    add(0, recipe::form::after);
    add(1, recipe::form::after);
    const auto index = static_cast<std::size_t>(&at - state.catalogue.slots.data());
    for (std::size_t back = 1; back <= std::min<std::size_t>(index - echo_reach, 24); ++back)
        if (const slot& before = *(&at - back); before.usual != constant_habit)
            add(before.column, recipe::form::keyed);
    return id;
}

std::optional<recipe> key_finder::sample(trial_id id, const log_state& state, const slot& at,
                                         coded_value coded) {
    trial& running = trials_[id];
    run_for_cpu([&] {
        try_keys(running, state.catalogue, coded);
        if (coded.is_searched)
            try_ranking(running, coded);
    });
    running.bits += coded.bits;
    if (++running.samples % 32 == 0)
        drop_hopeless(running);
    const bool has_hope = running.count > (running.has_key ? 1U : 0U) || running.ranking_gain > 0;
    if (running.samples < running.wanted_samples && has_hope)
        return std::nullopt;
    end(id);
    return verdict(running, state.catalogue.columns[at.column].recipe);
}

void key_finder::try_keys(trial& running, const skeleton_catalogue& catalogue, coded_value coded) {
    constexpr int cheap = 3;
    constexpr int difference_bits = 6; // for its symbol, which competes with the other bases'
    if (coded.bits > cheap)
        running.miss_bits += coded.bits - running.miss_bits / 16;
    // What the standing recipe has foreseen would cost more under a key that misses it.
    const int loss = coded.by_recipe && coded.bits <= cheap ? running.miss_bits / 48 : 0;
    const auto folded = static_cast<std::uint32_t>(coded.seen + (scramble(coded.seen >> 32) >> 32));
    const bool is_number = shape_index_of(coded.seen) != word_shape;
    for (candidate& one : std::span(running.candidates).first(running.count)) {
        const std::uint64_t key = one.kind == recipe::form::keyed
                                      ? catalogue.columns[one.source].latest
                                      : skeleton_in(catalogue.trail(), one.source) + 1;
        const std::uint64_t hash =
            scramble(scramble(key) + running.salt + (std::uint64_t{one.source} << 20));
        const guess last = std::exchange((*guesses_)[hash], {fingerprint_of(hash), folded});
        if (last.print != fingerprint_of(hash)) {
            one.gain -= coded.by_recipe ? loss / 2 : 0;
            continue;
        }
        const std::uint32_t step = std::min(folded - last.number, last.number - folded);
        const int bits = step == 0   ? 1
                         : is_number ? difference_bits + static_cast<int>(std::bit_width(step))
                                     : 64;
        one.gain += std::max(coded.bits - bits, -loss);
        ++one.judged;
    }
}

/// A value's rank is at most the number of searches since its last one, and at most the number of
/// distinct values.
void key_finder::try_ranking(trial& running, coded_value coded) {
    const std::uint64_t hash = scramble(scramble(coded.seen) - running.salt);
    const guess last = std::exchange((*guesses_)[hash], {fingerprint_of(hash), ++running.searched});
    const std::uint32_t rank = std::min(running.searched - last.number, running.distinct);
    if (last.print == fingerprint_of(hash))
        running.ranking_gain +=
            coded.bits - std::max(4, static_cast<int>(std::bit_width(rank)) + 1);
    else
        ++running.distinct;
}

/// Saves time on the candidates whose keys tell nothing, or never come again.
void key_finder::drop_hopeless(trial& running) {
    const int standing = running.has_key ? running.candidates[0].gain : 0;
    const auto rivals =
        std::span(running.candidates).first(running.count).subspan(running.has_key ? 1 : 0);
    const auto end = std::remove_if(rivals.begin(), rivals.end(), [&](const candidate& one) {
        const int gain = one.gain - standing;
        return one.judged >= 48 ? 2 * gain < one.judged : running.samples >= 192 && gain <= 0;
    });
    running.count -= static_cast<std::size_t>(rivals.end() - end);
}

recipe key_finder::verdict(const trial& ended, recipe standing) {
    constexpr int least_judged = 8;
    int most = new_key_bits + ended.bits / 12;
    for (const candidate& one : std::span(ended.candidates).first(ended.count)) {
        if (one.judged < least_judged)
            continue;
        // As more keys become known, more values will be predicted.
        const int gain = ended.has_key ? one.gain - ended.candidates[0].gain
                                       : one.gain * (ended.samples + one.judged) / (2 * one.judged);
        if (gain > most) {
            most = gain;
            standing = {standing.unit, one.source, one.kind, 0, standing.ranks};
        }
    }
    standing.ranks = standing.ranks || ended.ranking_gain > new_key_bits / 2 + ended.bits / 48;
    return standing;
}

} // namespace aifv::detail
