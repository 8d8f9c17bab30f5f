// What value_encoder keeps out of its loop: words, shapes and recipes.

#include "model/log/encode/value_encoder.hpp"

#include <limits>

namespace aifv::detail {
namespace {

/// A budget that no segment can use up.
constexpr std::int32_t never = std::numeric_limits<std::int32_t>::max();

} // namespace

void value_encoder::reset(const value_effort& effort, const value_encoder* origin,
                          const log_state& state, const log_state* origin_state) {
    if (origin == nullptr) {
        forget_columns();
        words_.clear();
    } else if (state.near_origin == origin_state) {
        return_to(*origin, state, *origin_state);
    } else {
        *this = *origin;
    }
    effort_ = effort;
    seeks_keys_ = false;
}

void value_encoder::return_to(const value_encoder& origin, const log_state& state,
                              const log_state& origin_state) {
    notes_.resize(origin.notes_.size());
    proposals_.resize(origin.notes_.size());
    for (const skeleton_id id : state.catalogue.used())
        for (const slot& at : state.catalogue.slots_of(id))
            if (at.column < notes_.size())
                notes_[at.column] = origin.notes_[at.column];
    for (std::size_t at = 0; at < origin.indexes_.size(); ++at)
        indexes_[at].return_to(origin.indexes_[at], state.catalogue.rankings()[at],
                               origin_state.catalogue.rankings()[at]);
    const ring<value>& remembered = state.values.remembered;
    for (std::uint32_t age = remembered.count() - origin_state.values.remembered.count();
         age-- > 0;) {
        const std::uint64_t hash = scramble(remembered.by_age(age, value_memory::max_remembered));
        remembered_at_[hash] = origin.remembered_at_[hash];
    }
    words_.return_to(origin.words_);
    bits_ = 0;
    finder_.clear();
    keys_.clear();
}

void value_encoder::adopt(const log_state& state, byte_view text, std::span<const value> words) {
    // The sample has had its trials, so only much more data is worth others.
    constexpr std::uint16_t trials_after = 16384;
    reset({.recipe_trial_after = trials_after, .key_trial_after = trials_after}, nullptr, state,
          nullptr);
    add_columns(state.catalogue.columns.size());
    for (std::size_t id = 0; id < notes_.size(); ++id)
        notes_[id].adopt(state.catalogue.columns[id].recipe);
    for (const ranking& one : state.catalogue.rankings())
        indexes_.emplace_back().rebuild(one);
    const ring<value>& remembered = state.values.remembered;
    for (auto age = static_cast<std::uint32_t>(remembered.items().size()); age-- > 0;)
        remembered_at_[scramble(remembered.by_age(age, value_memory::max_remembered))] =
            static_cast<std::uint16_t>(remembered.count() - 1 - age);
    words_.adopt(text, words);
}

void value_encoder::forget_columns() {
    notes_.clear();
    bits_ = 0;
    finder_.clear();
    keys_.clear();
}

void value_encoder::add_columns(std::size_t count) {
    column_notes fresh;
    fresh.budget = effort_.recipe_trial_after;
    fresh.key_budget = effort_.key_trial_after == 0 ? never : effort_.key_trial_after;
    notes_.resize(count, fresh);
    proposals_.resize(count);
}

void value_encoder::follow_plan(const log_state& state, column_id id, const column_plan& plan) {
    column_notes& notes = notes_[id];
    notes.policy = plan.policy;
    if (!plan.recipe)
        return;
    if (notes.trial != column_notes::no_trial)
        finder_.end(std::exchange(notes.trial, column_notes::no_trial));
    if (notes.key_trial != column_notes::no_trial)
        keys_.end(std::exchange(notes.key_trial, column_notes::no_trial));
    notes.budget = notes.key_budget = never;
    notes.proposes = *plan.recipe != state.catalogue.columns[id].recipe;
    proposals_[id] = *plan.recipe;
}

/// Turns a token into a value, where that takes more than putting the column's shape on its number.
value value_encoder::value_for(value_memory& values, const slot& at, const column& of,
                               const token& variable) {
    spelt_number found{variable.usual, variable.number};
    if (const unsigned index = shape_index_of(of.latest); index != word_shape) {
        const auto alike = respell(variable, values.formats[index].spelling, number_of(of.latest));
        if (alike && alike->spelling == values.formats[index].spelling)
            return make_value(index, alike->number);
        found = alike.value_or(found);
    }
    if (spells(values, at.last, variable))
        return at.last;
    new_shape_ = found.spelling;
    const auto known = std::ranges::find(values.recent_shapes, found.spelling, [&](unsigned index) {
        return values.formats[index].spelling;
    });
    if (known != values.recent_shapes.end())
        return make_value(*known, found.number);
    const auto unused = static_cast<unsigned>(values.recent_shapes.size());
    return unused == word_shape ? word_for(at, variable) : make_value(unused, found.number);
}

bucketed value_encoder::encode_word(place here, habit usual, value& wanted, const token& variable) {
    bucketed coded = recall(here.state.values, wanted, 4U * variable.size + 8);
    if (coded.symbol == no_reference) {
        coded = {value_symbol::word};
        wanted = words_.add(variable);
    }
    here.out.put(usual, here.contexts(), coded);
    remember(here.state.values, wanted);
    return coded;
}

/// Sends a change of shape. Returns the symbol for the number that must follow, which ignores the
/// column's unit.
bucketed value_encoder::send_shape(place here, habit usual, value wanted, number_choice chosen) {
    value_memory& values = here.state.values;
    symbol_list& out = here.out.symbols();
    here.out.put(usual, here.contexts(), value_symbol::reshape);
    auto& recent = values.recent_shapes;
    if (shape_index_of(wanted) == recent.size()) {
        const unsigned groups = group_count(new_shape_);
        out.put(only(context::shape), 0);
        out.put_raw(groups, 3);
        out.put_raw(new_shape_, 8 + 6 * groups);
        values.add_shape(new_shape_);
    } else {
        const auto rank = static_cast<std::size_t>(
            std::ranges::find(recent, shape_index_of(wanted)) - recent.begin());
        out.put(only(context::shape), count_buckets.of(rank, 1));
        promote(recent, rank);
    }
    return usual_numbers.family.of(chosen.amount, usual_numbers.first(chosen.base, chosen.down));
}

bool value_encoder::send_recipe(place here) {
    if (proposals_[here.at.column].source >= notes_.size()) // it is still to come
        return false;
    const recipe sent = proposals_[here.at.column];
    symbol_list& out = here.out.symbols();
    here.out.put(here.at.usual, here.contexts(), value_symbol::recipe);
    const auto unit_bits = static_cast<unsigned>(std::bit_width(sent.unit)) - 1;
    out.put_raw(static_cast<unsigned>(sent.kind), recipe::form_bits);
    out.put_raw(sent.source, recipe::source_bits);
    out.put_raw(static_cast<unsigned>(sent.exponent + recipe::max_exponent), recipe::exponent_bits);
    out.put_raw(unit_bits, recipe::unit_width_bits);
    out.put_raw(sent.unit, unit_bits);
    out.put_raw(sent.ranks ? 1 : 0, 1);
    const bool was_ranked = here.of.ranking != 0;
    here.state.adopt(here.of, sent);
    if (here.of.ranking != 0 && !was_ranked) {
        indexes_.resize(std::max<std::size_t>(indexes_.size(), here.of.ranking));
        index_of(here.of).rebuild(here.state.catalogue.ranking_of(here.of));
    }
    here.notes.proposes = false;
    here.notes.adopt(sent);
    return true;
}

void value_encoder::try_recipes(place here, value wanted, int spent) {
    constexpr unsigned most_put_off = 14;
    column_notes& notes = here.notes;
    if (notes.trial == column_notes::no_trial)
        notes.trial = finder_.start(here.state, here.at);
    if (notes.trial != column_notes::no_trial) {
        const auto best = finder_.sample(notes.trial, here.state, here.at, wanted, spent);
        if (!best)
            return;
        notes.trial = column_notes::no_trial;
        proposals_[here.at.column] = *best;
        notes.proposes = *best != here.of.recipe;
        if (!notes.proposes && notes.trials_in_vain < most_put_off)
            ++notes.trials_in_vain;
    }
    // Each trial that finds nothing doubles this column's wait. In a log where many have found
    // nothing, all columns wait longer.
    const std::size_t put_off = notes.trials_in_vain + finder_.in_vain() / 64;
    notes.budget = effort_.recipe_trial_after << std::min<std::size_t>(put_off, most_put_off);
}

/// Call when the column has used up its budget. Trials are dear, so they are for the columns that
/// take a notable share of all bits.
bool value_encoder::deserves_key_trial(column_notes& notes) {
    constexpr unsigned least_share = 20; // one in so many
    const std::uint32_t step = effort_.key_trial_after;
    notes.bits += step;
    bits_ += step;
    return seeks_keys_ && notes.bits >= notes.bits_for_key_trial &&
           notes.bits >= bits_ / least_share;
}

void value_encoder::try_keys(place here, value wanted, unsigned symbol, int spent) {
    constexpr unsigned most_put_off = 8;
    constexpr unsigned first_samples = 256;
    column_notes& notes = here.notes;
    if (notes.key_trial == column_notes::no_trial && !deserves_key_trial(notes)) {
        notes.key_budget = effort_.key_trial_after;
        return;
    }
    if (notes.key_trial == column_notes::no_trial)
        notes.key_trial = keys_.start(here.state, here.at,
                                      first_samples << std::min<unsigned>(notes.key_trials, 2));
    if (notes.key_trial != column_notes::no_trial) {
        const bool by_recipe = symbol == value_symbol::follower || symbol >= exactly_as_recipe;
        const bool is_searched =
            (symbol >= value_symbol::recent && symbol < value_symbol::echo) || is_unranked(symbol);
        const auto best = keys_.sample(notes.key_trial, here.state, here.at,
                                       {wanted, spent, by_recipe, is_searched});
        if (!best)
            return;
        notes.key_trial = column_notes::no_trial;
        if (*best != here.of.recipe) {
            proposals_[here.at.column] = *best;
            notes.proposes = true;
        }
        if (notes.proposes && best->has_key()) {
            // A trial of recipes sees only the numbers that the key misses, and would drop it.
            if (notes.trial != column_notes::no_trial)
                finder_.end(std::exchange(notes.trial, column_notes::no_trial));
            notes.budget = never;
        }
    }
    // Each trial makes the column wait four times as long for the next.
    notes.key_trials += notes.key_trials < most_put_off ? 1 : 0;
    notes.bits_for_key_trial = notes.bits + (2U * effort_.key_trial_after << 2 * notes.key_trials);
    notes.key_budget = effort_.key_trial_after;
}

} // namespace aifv::detail
