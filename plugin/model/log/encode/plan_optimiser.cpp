#include "model/log/encode/plan_optimiser.hpp"

#include "model/log/encode/skeleton_encoder.hpp"

namespace aifv::detail {
namespace {

constexpr std::uint8_t base_bit(number_base base) {
    return static_cast<std::uint8_t>(1U << static_cast<unsigned>(base));
}

/// One way to alter a plan.
struct change {
    static constexpr int none = -1;

    int candidate = none;   ///< A recipe, which comes with the usual policy.
    std::uint8_t bases = 0; ///< Zero to keep them.
    int ways = none;
    std::uint8_t flipped = 0; ///< Among the ways.
    bool flips_ranks = false;
};

constexpr std::uint8_t from_zero = base_bit(number_base::zero);
constexpr std::uint8_t from_column = base_bit(number_base::column);
constexpr std::uint8_t from_slot = base_bit(number_base::slot);
constexpr std::uint8_t from_recipe = base_bit(number_base::recipe);
constexpr int nearest = policy::column | policy::slot;
constexpr int most_candidates = 7;

constexpr auto changes = std::to_array<change>({
    {.candidate = 0},
    {.candidate = 1},
    {.candidate = 2},
    {.candidate = 3},
    {.flips_ranks = true},
    {.bases = from_zero},
    {.bases = from_column},
    {.candidate = 4},
    {.candidate = 5},
    {.candidate = 6},
    {.bases = from_recipe},
    {.bases = from_slot},
    {.flipped = policy::exact_first},
    {.flipped = policy::recent},
    {.flipped = policy::echo},
    {.flipped = policy::follower},
    {.flipped = policy::slot},
    {.flipped = policy::column},
    {.flipped = policy::remembered},
    {.bases = from_zero, .ways = 0},
    {.bases = from_zero, .ways = nearest},
    {.bases = from_column, .ways = policy::column},
    {.bases = from_recipe, .ways = 0},
    {.bases = from_zero | from_column},
});

/// The narrowest policy under which the encoder could have chosen this symbol.
policy policy_for(unsigned symbol) {
    using namespace value_symbol;
    if (symbol >= usual_numbers.first(number_base::column, false))
        return {0, static_cast<std::uint8_t>(
                       from_column << (symbol - usual_numbers.first(number_base::column, false)) /
                                          (2 * usual_numbers.range_size()))};
    if (symbol >= ranked && symbol < references)
        return {0, 0};
    if (symbol == second_follower)
        return {policy::follower, 0};
    if (symbol < recent)
        return {static_cast<std::uint8_t>(1U << symbol), 0};
    if (symbol < reshape || symbol == total)
        return {symbol < echo ? policy::recent : policy::echo, 0};
    return symbol < total ? policy{policy::remembered, 0} : policy{0, from_zero};
}

} // namespace

/// Records what each value costs, and takes the samples for the trials of recipes.
class plan_optimiser::observer {
public:
    observer(plan_optimiser& owner, value_encoder& values, const symbol_list& body, bool samples)
        : owner_(owner), values_(values), body_(body), samples_(samples),
          samples_left_(samples ? most_samples : 0) {}

    void before(const log_state& state, const slot& at, value seen) {
        events_ = body_.events().size();
        raw_fields_ = body_.raw_fields().size();
        usual_ = at.usual;
        trial_ = nullptr;
        if (samples_left_ != 0)
            take_sample(state, at, seen);
    }

    void after(const slot& at) {
        constexpr unsigned broken_run_bits = 7;
        unsigned bits = usual_.settled() && !at.usual.settled() ? broken_run_bits : 0;
        for (const raw_field field : body_.raw_fields().subspan(raw_fields_))
            bits += field.bits();
        std::span<const event> events = body_.events().subspan(events_);
        if (!events.empty() && events[0].shared() == context::run)
            events = events.subspan(1);
        owner_.estimator_.add(owner_.first_column_ + at.column, events, bits);
        if (samples_) {
            const policy one = policy_for(at.usual.symbol());
            policy& used = owner_.columns_[owner_.first_column_ + at.column].used;
            used.ways |= one.ways;
            used.bases |= one.bases;
        }
        if (trial_ != nullptr)
            trial_->set_cost(static_cast<int>(bits) + (at.usual.streak() > 0 && bits == 0
                                                           ? recipe_finder::exact_bits
                                                           : recipe_finder::symbol_bits));
    }

private:
    static constexpr std::size_t most_samples = std::size_t{1} << 17;

    void take_sample(const log_state& state, const slot& at, value seen) {
        constexpr std::uint32_t first_sampled = 6;
        constexpr std::size_t most_in_a_trial = 4096;
        column_record& column = owner_.columns_[owner_.first_column_ + at.column];
        if (++column.values < first_sampled)
            return;
        if (column.trial == 0) {
            column.trial = static_cast<std::uint32_t>(++owner_.trials_used_);
            owner_.trials_.resize(std::max(owner_.trials_.size(), owner_.trials_used_));
            owner_.trials_[column.trial - 1].start(state, at, values_.likely_sources(at, seen));
        }
        if (recipe_trial& trial = owner_.trials_[column.trial - 1];
            trial.size() < most_in_a_trial) {
            trial.add(state, at, seen, 0);
            trial_ = &trial;
            --samples_left_;
        }
    }

    plan_optimiser& owner_;
    value_encoder& values_;
    const symbol_list& body_;
    bool samples_;
    std::size_t samples_left_;
    std::size_t events_ = 0;
    std::size_t raw_fields_ = 0;
    habit usual_{0, 0};
    recipe_trial* trial_ = nullptr;
};

void plan_optimiser::begin(const models& before) {
    state_ = before.state;
    values_ = before.values;
    pieces_.clear();
    tokens_.clear();
    columns_.resize(state_.catalogue.columns.size());
    for (std::size_t id = 0; id < columns_.size(); ++id) {
        column_record fresh;
        fresh.best = fresh.tried = columns_[id].best;
        fresh.next_change = columns_[id].next_change;
        fresh.first = state_.catalogue.columns[id].recipe;
        columns_[id] = fresh;
    }
}

void plan_optimiser::record(skeleton_id id, const skeleton& form, const token* tokens) {
    pieces_.push_back(
        {id, {form.text, form.size}, form.last_piece, static_cast<std::uint32_t>(tokens_.size())});
    do
        tokens_.push_back(*tokens);
    while (tokens++->slot != token::no_slot);
}

/// Codes the block's values once, with the plans that are being tried.
void plan_optimiser::run(const models& live, symbol_list& body, bool samples) {
    live.state = state_;
    live.values = values_;
    skeleton_catalogue& catalogue = live.state.catalogue;
    std::size_t planned = 0;
    const auto plan_columns = [&] {
        live.values.add_columns(catalogue.columns.size());
        columns_.resize(std::max(columns_.size(), first_column_ + catalogue.columns.size()));
        for (; planned < catalogue.columns.size(); ++planned)
            live.values.follow_plan(live.state, static_cast<column_id>(planned),
                                    columns_[first_column_ + planned].tried);
    };
    const auto note_last_recipes = [&] {
        for (std::size_t id = 0; samples && id < planned; ++id)
            columns_[first_column_ + id].last = catalogue.columns[id].recipe;
    };
    first_column_ = 0;
    plan_columns();
    estimator_.clear();
    body.clear();
    body.put(only(context::count), count_buckets.of(pieces_.size() - 1));
    habit_writer out(body);
    observer watcher(*this, live.values, body, samples);
    for (const piece& next : pieces_) {
        if (next.id == catalogue.skeletons.size()) {
            skeleton_encoder::introduce(out, catalogue, live.history, next.text);
            note_phrase_slots(catalogue, next.id, &tokens_[next.first_token]);
            plan_columns();
        } else {
            skeleton_encoder::name(out, catalogue, next.id);
        }
        const skeleton& form = catalogue.skeletons[next.id];
        catalogue.place_piece(next.id, next.position);
        live.values.encode<false>(out, live.state, form, &tokens_[next.first_token], watcher);
        if (catalogue.full()) {
            note_last_recipes();
            first_column_ += std::exchange(planned, 0);
            live.state.evict(live.history);
            live.values.forget_columns();
        }
    }
    note_last_recipes();
}

void plan_optimiser::find_candidates() {
    using judged_recipe = recipe_trial::judged_recipe;
    std::vector<judged_recipe> judged;
    for (column_record& column : columns_) {
        const auto add = [&](recipe one) {
            if (column.candidates.size() < most_candidates && column.best.recipe != one &&
                std::ranges::count(column.candidates, one) == 0)
                column.candidates.push_back(one);
        };
        column.changes_left = changes.size();
        add(column.last);
        add(column.first);
        if (column.trial == 0)
            continue;
        trials_[column.trial - 1].judge(column.last, judged);
        std::stable_sort(judged.begin() + 1, judged.end(),
                         [](const judged_recipe& left, const judged_recipe& right) {
                             return left.gain > right.gain;
                         });
        for (const judged_recipe& one : judged)
            add(one.recipe);
    }
}

/// The column's best plan with one change. If the symbols of the first pass show that the change
/// could make no difference, the plan comes back as it is.
column_plan plan_optimiser::changed_plan(const column_record& column, std::size_t index) {
    const change& next = changes[index];
    if (next.candidate != change::none)
        return next.candidate < std::ssize(column.candidates)
                   ? column_plan{{}, column.candidates[static_cast<std::size_t>(next.candidate)]}
                   : column.best;
    if (next.flips_ranks) {
        recipe flipped = column.best.recipe.value_or(column.last);
        flipped.ranks = !flipped.ranks;
        return {column.best.policy, flipped};
    }
    const bool computes = column.best.recipe.value_or(column.last).computes();
    const unsigned ways =
        column.used.ways | ~column.best.policy.ways | (computes ? policy::exact_first : 0);
    const unsigned bases = column.used.bases | (computes ? from_recipe : 0) | from_zero;
    column_plan plan = column.best;
    if ((next.flipped & ~(next.flipped == policy::exact_first && !computes ? 0 : ways)) != 0 ||
        (next.bases != 0 && (next.bases & bases) == 0))
        return plan;
    plan.policy.bases = next.bases != 0 ? next.bases : plan.policy.bases;
    plan.policy.ways = static_cast<std::uint8_t>(
        (next.ways != change::none ? next.ways : plan.policy.ways) ^ next.flipped);
    return plan;
}

void plan_optimiser::optimise(const models& live, symbol_list& body, std::size_t block_size,
                              unsigned most_runs) {
    trials_used_ = 0;
    run(live, body, true);
    estimator_.fix_shared_prices();
    estimator_.estimate(costs_);
    for (std::size_t id = 0; id < costs_.size(); ++id)
        columns_[id].cost = costs_[id];
    find_candidates();

    // A pass takes time for each value and for copying the models. A larger block may take longer.
    const std::size_t work =
        estimator_.size() + pieces_.size() + live.state.catalogue.slots.size() / 2;
    const auto runs = std::min<std::size_t>(most_runs, 8 + block_size / work);
    constexpr fixed_bits least_cost = 32 * one_bit;
    constexpr fixed_bits least_gain = 12 * one_bit;
    for (unsigned done = 0; done < runs; ++done) {
        bool tries = false;
        for (column_record& column : columns_) {
            column.tried = column.best;
            for (; column.cost >= least_cost && column.tried == column.best &&
                   column.changes_left > 0;
                 --column.changes_left)
                column.tried = changed_plan(column, column.next_change++ % changes.size());
            tries = tries || column.tried != column.best;
        }
        if (!tries)
            break;
        run(live, body, false);
        estimator_.estimate(costs_);
        costs_.resize(columns_.size());
        for (std::size_t id = 0; id < columns_.size(); ++id) {
            column_record& column = columns_[id];
            if (column.tried != column.best &&
                costs_[id] + least_gain + costs_[id] / 256 < column.cost) {
                column.best = column.tried;
                column.cost = costs_[id];
            }
        }
    }
    for (column_record& column : columns_)
        column.tried = column.best;
    run(live, body, false);
    columns_.erase(columns_.begin(), columns_.begin() + static_cast<std::ptrdiff_t>(std::min(
                                                            first_column_, columns_.size())));
}

} // namespace aifv::detail
