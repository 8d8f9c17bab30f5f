#include "model/log/encode/recipe_finder.hpp"

#include <numeric>

namespace aifv::detail {
namespace {

constexpr int exact_bits = recipe_finder::exact_bits;
constexpr int symbol_bits = recipe_finder::symbol_bits;
/// What it costs to send a recipe.
constexpr int recipe_bits = 32;

std::uint64_t magnitude(std::uint64_t difference) {
    return std::min(number_of(difference), number_of(0 - difference));
}

int width(std::uint64_t number) {
    return static_cast<int>(std::bit_width(number));
}

/// The power of ten that `ours` is above `theirs`, if it is near one. Otherwise zero.
std::int8_t exponent_between(std::uint64_t ours, std::uint64_t theirs) {
    const std::uint64_t smaller = std::min(ours, theirs);
    const std::uint64_t larger = std::max(ours, theirs);
    if (smaller == 0 || larger < 6 * smaller)
        return 0;
    const std::uint64_t ratio = larger / smaller;
    for (int exponent = 1; exponent <= recipe::max_exponent; ++exponent) {
        const std::uint64_t power = group_radix[static_cast<std::size_t>(exponent)];
        if (ratio >= power * 2 / 3 && ratio <= power * 3 / 2)
            return static_cast<std::int8_t>(ours > theirs ? exponent : -exponent);
    }
    return 0;
}

} // namespace

void recipe_trial::start(const log_state& state, const slot& at,
                         std::span<const column_id> likely_sources) {
    samples_.clear();
    source_count_ = 0;
    const auto add_source = [&](column_id source) {
        if (source_count_ < max_sources &&
            std::ranges::count(std::span(sources_).first(source_count_), source) == 0)
            sources_[source_count_++] = source;
    };
    add_source(at.column);
    add_source(previous_variable);
    add_source(state.catalogue.columns[at.column].recipe.source);
    std::ranges::for_each(likely_sources, add_source);
    for (std::size_t back = 1; back <= echo_reach; ++back)
        if (const slot& before = *(&at - back); before.usual != constant_habit)
            add_source(before.column);
}

void recipe_trial::add(const log_state& state, const slot& at, value seen, int bits_spent) {
    sample& added = samples_.emplace_back();
    added.seen = seen;
    added.trail = state.catalogue.trail();
    added.bits_spent = bits_spent;
    added.slot = static_cast<std::uint32_t>(&at - state.catalogue.slots.data());
    for (std::size_t source = 0; source < source_count_; ++source)
        added.sources[source] = state.catalogue.columns[sources_[source]].latest;
}

/// Looks for a number that divides most steps between the samples, such as 4096 for sizes. It also
/// corrects the samples' costs to what they would be in that unit.
std::uint32_t recipe_trial::best_unit(std::uint32_t standing) {
    std::array<std::uint64_t, 32> steps{};
    std::size_t count = 0;
    for (const sample& one : samples_)
        if (const std::uint64_t step = magnitude(one.seen - one.sources[0]);
            count < steps.size() && step != 0 &&
            std::ranges::count(std::span(steps).first(count), step) == 0)
            steps[count++] = step;
    const auto saving = [&](std::uint64_t unit) {
        int saved = 0;
        for (const std::uint64_t step : std::span(steps).first(unit == 1 ? 0 : count))
            saved += step % unit == 0 ? width(unit - 1) : -2 * symbol_bits;
        return saved;
    };
    std::uint64_t best = standing;
    int most = saving(standing) + recipe_bits / 2;
    const auto consider = [&](std::uint64_t unit) {
        if (unit != best && unit >> 32 == 0 && saving(unit) - width(unit - 1) > most) {
            most = saving(unit) - width(unit - 1);
            best = unit;
        }
    };
    consider(1);
    for (std::size_t at = 0; at + 4 <= count && at < 12; at += 4)
        consider(
            std::gcd(std::gcd(steps[at], steps[at + 1]), std::gcd(steps[at + 2], steps[at + 3])));
    for (sample& one : samples_)
        if (one.bits_spent >= symbol_bits)
            one.bits_spent =
                std::max(symbol_bits, one.bits_spent - width(best - 1) + width(standing - 1));
    return static_cast<std::uint32_t>(best);
}

/// Finds for each sample the last one before it with the same key, but for chance collisions.
template <class Key>
void recipe_trial::link_samples(Key key, std::vector<int>& links) {
    const int bits = width(samples_.size()) + 1;
    heads_.assign(std::size_t{1} << bits, -1);
    links.resize(samples_.size());
    for (std::size_t at = 0; at < samples_.size(); ++at) {
        const int before =
            std::exchange(heads_[scramble(key(samples_[at])) >> (64 - bits)], static_cast<int>(at));
        links[at] =
            before >= 0 && key(samples_[static_cast<std::size_t>(before)]) == key(samples_[at])
                ? before
                : -1;
    }
}

/// Estimates the bits that a recipe would save. With it, each sample would be sent as its entry in
/// offsets_, less that of its linked sample if there are links. Where that is worse, the encoder
/// can still use another base, so the loss is capped.
int recipe_trial::gain_of(const column_notes& units, const std::vector<int>* links) const {
    constexpr int most_lost = 2;
    constexpr int least_judged = 4;
    int gain = 0;
    int judged = 0;
    unsigned last_symbol = 0;
    for (std::size_t at = 0; at < samples_.size(); ++at) {
        const int link = links == nullptr ? 0 : (*links)[at];
        if (link < 0)
            continue;
        const std::uint64_t difference =
            offsets_[at] - (links == nullptr ? 0 : offsets_[static_cast<std::size_t>(link)]);
        const std::uint64_t amount = magnitude(difference);
        const unsigned symbol = usual_numbers.family.of(units.in_units(amount)).symbol +
                                (number_of(difference) == amount ? 0 : max_alphabet);
        const bool is_usual = std::exchange(last_symbol, symbol) == symbol;
        const int bits = amount == 0
                             ? exact_bits
                             : std::max(width(units.in_units(amount)) - 2, 0) +
                                   (is_usual ? recipe_finder::usual_symbol_bits : symbol_bits);
        const int spent = samples_[at].bits_spent;
        gain += std::max(spent - bits, spent <= exact_bits ? -symbol_bits : -most_lost);
        ++judged;
    }
    // A sample without a link could not be judged. Later numbers will more often have one, so such
    // samples are taken to gain half as much as the others.
    return judged < least_judged
               ? 0
               : gain * (static_cast<int>(samples_.size()) + judged) / (2 * judged);
}

void recipe_trial::judge(recipe standing, std::vector<judged_recipe>& found) {
    standing.unit = best_unit(standing.unit);
    found.assign(1, {standing});
    for (const sample& one : samples_)
        found[0].gain += one.bits_spent;
    if (found[0].gain < recipe_bits + (symbol_bits - 1) * static_cast<int>(samples_.size()))
        return;
    column_notes units;
    units.adopt(standing);
    link_samples([](const sample& one) { return one.slot; }, by_slot_);
    offsets_.resize(samples_.size());
    for (std::size_t source = 0; source < source_count_; ++source) {
        if (std::ranges::all_of(samples_, [&](const sample& one) {
                return one.sources[source] == samples_[0].sources[source];
            }))
            continue;
        const auto consider = [&](recipe::form kind, std::int8_t exponent,
                                  const std::vector<int>* links) {
            const recipe tried{standing.unit, sources_[source], kind, exponent, standing.ranks};
            if (const int gain = tried == standing ? 0 : gain_of(units, links); gain > 0)
                found.push_back({tried, gain});
        };
        const auto consider_scaled = [&](std::int8_t exponent) {
            const recipe scale{.exponent = exponent};
            for (std::size_t at = 0; at < samples_.size(); ++at)
                offsets_[at] = samples_[at].seen - scale.scaled(samples_[at].sources[source]);
            consider(recipe::form::offset, exponent, &by_slot_);
            if (source != 0)
                consider(recipe::form::near, exponent, nullptr);
        };
        consider_scaled(0);
        if (const std::int8_t exponent = exponent_between(
                magnitude(samples_.front().seen - samples_.back().seen),
                magnitude(samples_.front().sources[source] - samples_.back().sources[source])))
            consider_scaled(exponent);
        link_samples([source](const sample& one) { return one.sources[source]; }, by_key_);
        std::ranges::transform(samples_, offsets_.begin(), &sample::seen);
        consider(recipe::form::keyed, 0, &by_key_);
    }
    std::ranges::transform(samples_, offsets_.begin(), &sample::seen);
    for (column_id back = 1; back <= recipe::most_pieces_back; ++back) {
        link_samples([back](const sample& one) { return skeleton_in(one.trail, back); }, by_key_);
        const recipe tried{standing.unit, back, recipe::form::after, 0, standing.ranks};
        if (const int gain = tried == standing ? 0 : gain_of(units, &by_key_); gain > 0)
            found.push_back({tried, gain});
    }
}

void recipe_finder::clear() {
    recent_ = {};
    recent_count_ = 0;
    by_step_.clear();
    same_step_ = 0;
    in_vain_ = 0;
    free_.clear();
    for (std::size_t id = 0; id < trials_.size(); ++id)
        free_.push_back(static_cast<trial_id>(id));
}

std::array<column_id, 5> recipe_finder::likely_sources(column_id same_step,
                                                       std::size_t noted) const {
    const auto before = [&](std::size_t back) { return recent_[(noted - back) % recent_.size()]; };
    return {same_step, before(1), before(2), before(3), before(4)};
}

recipe_finder::trial_id recipe_finder::start(const log_state& state, const slot& at) {
    constexpr std::size_t max_trials = 128;
    if (free_.empty()) {
        if (trials_.size() == max_trials)
            return column_notes::no_trial;
        trials_.emplace_back();
        free_.push_back(static_cast<trial_id>(trials_.size() - 1));
    }
    const trial_id id = free_.back();
    free_.pop_back();
    trials_[id].start(state, at, likely_sources(same_step_, recent_count_ - 1));
    return id;
}

std::optional<recipe> recipe_finder::sample(trial_id id, const log_state& state, const slot& at,
                                            value seen, int bits_spent) {
    constexpr std::size_t samples = 16;
    recipe_trial& running = trials_[id];
    running.add(state, at, seen, bits_spent);
    if (running.size() < samples)
        return std::nullopt;
    end(id);
    running.judge(state.catalogue.columns[at.column].recipe, judged_);
    judged_[0].gain =
        recipe_bits + judged_[0].gain / 12; // a recipe that saves little spoils the code
    const recipe best = std::ranges::max(judged_, {}, &recipe_trial::judged_recipe::gain).recipe;
    in_vain_ += best == state.catalogue.columns[at.column].recipe ? 1 : 0;
    return best;
}

} // namespace aifv::detail
