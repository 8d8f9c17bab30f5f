#pragma once

// Codes the variables of a piece, by finding a cheap way to refer to each.
//
// A slot that keeps its value, or its column's, costs a comparison and a count. For the others the
// order of the tests is the design: first the slot's own habit, which keeps the codes skewed and is
// usually right; then the values that have a symbol to themselves; and only then a number, counted
// from whichever base has lately been closest. A search that keeps failing in some column is mostly
// skipped there, and all that is rare is kept out of line.

#include "model/log/encode/habit_writer.hpp"
#include "model/log/encode/key_finder.hpp"
#include "model/log/encode/ranking_index.hpp"
#include "model/log/encode/recipe_finder.hpp"
#include "model/log/encode/respell.hpp"
#include "model/log/encode/word_pool.hpp"

namespace aifv::detail {

/// How hard the log model tries.
struct value_effort {
    /// Whether to look for a value only in its slot, its column, its follower and among the
    /// remembered ones, and to choose a number's base without learning.
    bool is_fast = false;
    /// The bits that a column spends before its first trial of recipes; zero for none.
    std::uint16_t recipe_trial_after = 0;
    std::uint16_t key_trial_after = 0; ///< The same for keys and rankings.
    unsigned optimiser_passes = 0;     ///< As for plan_optimiser::optimise.
    /// One large block in so many is optimised, and the others keep its plans.
    unsigned optimiser_period = 1;
};

/// How a column is to be coded from now on, as the plan_optimiser has found.
struct column_plan {
    detail::policy policy;
    std::optional<detail::recipe> recipe; ///< Without one, trials go on looking.

    bool operator==(const column_plan&) const = default;
};

class value_encoder {
public:
    /// Goes back to `origin`, or forgets all if that is null. Call it before `state` does the same,
    /// and goes to `origin_state`. It keeps its memory.
    void reset(const value_effort& effort, const value_encoder* origin, const log_state& state,
               const log_state* origin_state);
    /// Makes it an origin for a state that a decoder has reached, with these words.
    void adopt(const log_state& state, byte_view text, std::span<const value> words);
    /// Call when the catalogue has been evicted.
    void forget_columns();
    /// Call when it has a new skeleton.
    void add_columns(std::size_t count);
    void follow_plan(const log_state& state, column_id id, const column_plan& plan);

    /// Call once the segment is long enough for keys to pay for their trials.
    void seek_keys() { seeks_keys_ = true; }

    /// The columns that may explain a value that is about to be coded.
    [[nodiscard]] auto likely_sources(const slot& at, value seen) {
        return finder_.likely_sources_before(seen - at.last);
    }

    [[nodiscard]] bool is_fast() const { return effort_.is_fast; }
    [[nodiscard]] std::size_t words_size() const { return words_.size(); }
    /// Appends the words that are new since the last call.
    word_pool::counts write_new_words(symbol_list& vocabulary, lz_encoder& text) {
        return words_.send(vocabulary, text);
    }

    /// An observer is called before and after each value is coded, except where a settled habit
    /// covers the value. The plan_optimiser measures costs that way; this one does nothing.
    struct no_observer {
        void before(const log_state& /*unused*/, const slot& /*unused*/, value /*unused*/) {}
        void after(const slot& /*unused*/) {}
    };

    /// Codes the values of one piece. `changed` has tokens for some of its slots, and the others
    /// have the same text as in the skeleton's last piece.
    template <bool Fast, class Observer>
    AIFV_ALWAYS_INLINE void encode(habit_writer& out, log_state& state, const skeleton& form,
                                   const token* changed, Observer& observer) {
        column* const columns = state.catalogue.columns.data();
        slot* at = state.catalogue.slots.data() + form.first_slot;
        for (std::uint32_t index = 0, count = form.slots; index < count; ++index, ++at) {
            const token* const variable = changed->slot == index ? changed++ : nullptr;
            if (variable != nullptr)
                at->size = variable->size;
            if (at->usual == constant_habit &&
                (variable == nullptr || spells(state.values, at->last, *variable))) {
                out.keep();
                continue;
            }
            column& of = columns[at->column];
            value wanted = at->last;
            if (variable != nullptr) {
                wanted = make_value(shape_index_of(of.latest), variable->number);
                if (variable->is_word)
                    wanted = word_for(*at, *variable);
                else if (!fits(state.values.format(wanted).spelling, *variable)) [[unlikely]]
                    wanted = value_for(state.values, *at, of, *variable);
            }
            if (at->usual == column_habit && wanted == of.latest) {
                out.keep();
                log_state::follow_column(columns, *at);
                continue;
            }
            observer.before(state, *at, wanted);
            const place here{
                out, state, columns, *at, of, notes_[at->column], form.first_slot + index};
            if constexpr (Fast)
                encode_fast(here, wanted, variable);
            else
                encode_value(here, wanted, variable);
            observer.after(*at);
        }
    }

private:
    static constexpr unsigned no_reference = max_alphabet;
    static constexpr unsigned exactly_as_recipe = usual_numbers.first(number_base::recipe, false);
    /// Numbers below this often meet by chance, so a match with one says little.
    static constexpr std::uint64_t least_telling_number = 16;
    static constexpr unsigned shape_bits = 6;          ///< About what a change of shape costs.
    static constexpr unsigned least_recalled_bits = 5; ///< An age would take as many.
    /// A symbol that follows a new shape or recipe is always coded, as if the slot had no habit.
    static constexpr habit no_habit{value_symbol::reshape, 0};

    /// A slot with all that coding its value needs.
    struct place {
        habit_writer& out;
        log_state& state;
        column* columns;
        slot& at;
        column& of;
        column_notes& notes;
        std::uint32_t index;

        [[nodiscard]] AIFV_ALWAYS_INLINE context_choice contexts() const {
            return contexts_for(at, of, context_for_habit<format_version::usual>.data());
        }
        [[nodiscard]] AIFV_ALWAYS_INLINE value recipe_base(const value* follower) const {
            return log_state::recipe_base(columns, at, of, follower);
        }
        [[nodiscard]] value echoed(unsigned back) const { return (&at - 1 - back)->last; }
    };

    [[nodiscard]] AIFV_ALWAYS_INLINE bool spells(const value_memory& values, value of,
                                                 const token& variable) const {
        if (!variable.is_word)
            return number_of(of) == variable.number && fits(values.format(of).spelling, variable);
        return words_.spells(of, variable);
    }

    /// The symbol that names `wanted` outright, or no_reference. The rules are in order of
    /// preference.
    [[nodiscard]] AIFV_ALWAYS_INLINE unsigned find_reference(const place& here, value wanted,
                                                             const value* follower) const {
        namespace symbol = value_symbol;
        const unsigned ways =
            is_number(wanted) ? here.notes.policy.ways : unsigned{policy::all_ways};
        const bool trusts_key = here.of.recipe.has_key() && (ways & policy::follower) != 0;
        if (trusts_key && wanted == follower[0])
            return symbol::follower;
        if (prefers_recipe(here, wanted, follower, ways))
            return exactly_as_recipe;

        const unsigned usual = here.at.usual.symbol();
        const unsigned hits = direct_hits(here, wanted, follower, ways);
        const bool follows_column = usual == symbol::same_in_column && (hits & policy::column) != 0;
        if (follows_column)
            return usual;
        const bool may_be_constant = (~hits & (policy::column | policy::slot)) == 0;
        if (may_be_constant)
            return symbol::same_in_slot;
        if (usual < usual_numbers.plain && keeps_habit(here, wanted, hits))
            return usual;
        if (hits != 0) {
            // A counter that meets a prediction by chance is better sent as its usual step.
            const bool is_chance = counts_up(here, wanted) && (hits & policy::column) == 0;
            return is_chance ? no_reference : static_cast<unsigned>(std::countr_zero(hits));
        }
        if (trusts_key && wanted == follower[1])
            return symbol::second_follower;
        const bool is_ranked = here.of.ranking != 0; // its first entries are the recent values
        if (is_ranked || (ways & (policy::recent | policy::echo)) == 0 ||
            !here.notes.nearby.is_due())
            return no_reference;
        const unsigned found = seek_nearby(here, wanted, ways);
        here.notes.nearby.note(found != no_reference);
        return found;
    }

    static bool is_number(value any) { return shape_index_of(any) != word_shape; }
    /// Whether the slot's last three symbols were the same.
    static bool is_steady(const place& here) { return here.at.usual.streak() > 1; }

    /// Whether the slot has been sending the same difference, and now goes up by one.
    [[nodiscard]] AIFV_ALWAYS_INLINE static bool counts_up(const place& here, value wanted) {
        return here.at.usual.symbol() > usual_numbers.plain && is_steady(here) &&
               wanted == here.at.last + 1 && is_number(wanted);
    }

    /// A number that the recipe gets exactly right is sent as a difference of zero, if that is the
    /// slot's habit or the column's policy. But a value that does not change may become a constant,
    /// which is cheaper still.
    [[nodiscard]] AIFV_ALWAYS_INLINE static bool
    prefers_recipe(const place& here, value wanted, const value* follower, unsigned ways) {
        if (!here.of.recipe.computes() ||
            (here.at.usual.symbol() != exactly_as_recipe && (ways & policy::exact_first) == 0))
            return false;
        const bool is_unchanged =
            wanted == here.at.last && wanted == here.of.latest && (ways & policy::slot) != 0;
        return is_exact(here, wanted, follower) && !is_unchanged;
    }

    [[nodiscard]] AIFV_ALWAYS_INLINE static bool is_exact(const place& here, value wanted,
                                                          const value* follower) {
        return is_number(wanted) && wanted == make_value(shape_index_of(here.of.latest),
                                                         number_of(here.recipe_base(follower)));
    }

    /// Whether the slot's habit is to take the follower or the recipe's number, and that is right.
    /// A settled one then costs next to nothing, so no other way need be looked at.
    [[nodiscard]] AIFV_ALWAYS_INLINE static bool is_foreseen(const place& here, value wanted,
                                                             const value* follower) {
        if (here.at.usual.symbol() == value_symbol::follower)
            return wanted == *follower && (here.notes.policy.ways & policy::follower) != 0;
        return here.at.usual.symbol() == exactly_as_recipe && here.of.ranking == 0 &&
               is_exact(here, wanted, follower);
    }

    /// Which of the three cheapest predictions are right and allowed, as a set of policy::way.
    [[nodiscard]] AIFV_ALWAYS_INLINE static unsigned
    direct_hits(const place& here, value wanted, const value* follower, unsigned ways) {
        unsigned hits = (wanted == here.of.latest ? unsigned{policy::column} : 0) |
                        (wanted == here.at.last ? unsigned{policy::slot} : 0);
        if ((ways & policy::follower) != 0)
            hits |= wanted == *follower ? unsigned{policy::follower} : 0;
        return hits & ways;
    }

    /// Whether the slot's last symbol, which was a reference, would be right again.
    [[nodiscard]] AIFV_ALWAYS_INLINE static bool keeps_habit(const place& here, value wanted,
                                                             unsigned hits) {
        namespace symbol = value_symbol;
        const unsigned usual = here.at.usual.symbol();
        if (usual < symbol::recent)
            return (hits >> usual & 1) != 0;
        if (usual < symbol::echo)
            return is_steady(here) && wanted == here.of.recent(usual - symbol::recent + 1);
        if (usual < symbol::reshape)
            return wanted == here.echoed(usual - symbol::echo);
        return usual == symbol::total && is_total(here, wanted);
    }

    static bool is_total(const place& here, value wanted) {
        return wanted == running_total(here.at) && shape_index_of(wanted) != word_shape;
    }

    /// Looks for the value in the slots just before, then among the column's recent values, and
    /// last as a running total.
    [[nodiscard]] AIFV_ALWAYS_INLINE static unsigned seek_nearby(const place& here, value wanted,
                                                                 unsigned ways) {
        namespace symbol = value_symbol;
        // A step of one is cheap as a difference, and likely to come again.
        const bool is_step =
            (is_number(wanted) && wanted == here.of.latest + 1) || counts_up(here, wanted);
        const bool may_echo = (ways & policy::echo) != 0;
        if (may_echo)
            if (const unsigned echoes = echoes_of(here, wanted);
                echoes != 0 && !(is_step && is_steady(here)))
                return symbol::echo + static_cast<unsigned>(std::countr_zero(echoes));
        if (is_recent(here.of, wanted) && (ways & policy::recent) != 0 && !is_step) {
            unsigned back = 1;
            while (here.of.recent(back) != wanted)
                ++back;
            return symbol::recent + back - 1;
        }
        const bool adds_up =
            is_total(here, wanted) && number_of(here.echoed(0)) >= least_telling_number;
        return adds_up && may_echo ? symbol::total : no_reference;
    }

    /// A bit for each of the slots just before that has this value, the nearest lowest.
    [[nodiscard]] AIFV_ALWAYS_INLINE static unsigned echoes_of(const place& here, value wanted) {
        constexpr unsigned nearest_two = 0b11;
        unsigned echoes = 0;
        AIFV_UNROLL(8)
        for (unsigned back = 0; back < echo_reach; ++back)
            echoes |= (here.echoed(back) == wanted ? 1U : 0) << back;
        return echoes & (number_of(wanted) < least_telling_number ? nearest_two : ~0U);
    }

    /// Whether the column has had the value lately, though not last.
    [[nodiscard]] AIFV_ALWAYS_INLINE static bool is_recent(const column& of, value wanted) {
        unsigned matches = 0;
        for (const value other : of.ring)
            matches |= other == wanted ? 1 : 0;
        return matches != 0 && wanted != of.latest;
    }

    AIFV_ALWAYS_INLINE void remember(value_memory& values, value seen) {
        remembered_at_[scramble(seen)] = static_cast<std::uint16_t>(values.remembered.count());
        values.remember(seen);
    }

    /// Looks a value up among the remembered ones. The symbol is no_reference if it is not there,
    /// or if its age would take about as many bits as sending it anew.
    [[nodiscard]] AIFV_ALWAYS_INLINE bucketed recall(const value_memory& values, value wanted,
                                                     unsigned bits_when_new) {
        const std::uint16_t index = remembered_at_[scramble(wanted)];
        if (index >= values.remembered.count() || values.remembered.items()[index] != wanted)
            return {no_reference};
        const std::uint32_t age =
            (values.remembered.count() - 1 - index) % value_memory::max_remembered;
        return static_cast<unsigned>(std::bit_width(age)) + 1 < bits_when_new
                   ? count_buckets.of(age, value_symbol::remembered)
                   : bucketed{no_reference};
    }

    /// What a key might have saved on this symbol. No key foresees a new word.
    AIFV_ALWAYS_INLINE static int rough_bits(habit usual, bucketed coded) {
        static constexpr auto by_symbol = [] {
            std::array<std::uint8_t, max_alphabet> bits{};
            for (unsigned symbol = 0; symbol < bits.size(); ++symbol)
                bits[symbol] = symbol == value_symbol::word     ? 0
                               : symbol < value_symbol::recent  ? 3
                               : symbol < value_symbol::reshape ? 5
                                                                : 4;
            return bits;
        }();
        constexpr unsigned broken_run_bits = 5;
        const unsigned bits =
            std::max<unsigned>(
                by_symbol[coded.symbol],
                usual.settled() && coded.symbol < value_symbol::recent ? broken_run_bits : 0) +
            coded.raw_bits;
        // Whether a habit is kept is hard to foresee, so this takes no branch.
        const unsigned if_kept = usual.settled() ? 0 : 1;
        const unsigned is_kept =
            0U - ((coded.symbol ^ usual.symbol()) + coded.raw_bits == 0 ? 1U : 0U);
        return static_cast<int>((is_kept & if_kept) | (~is_kept & (bits)));
    }

    AIFV_ALWAYS_INLINE void encode_value(const place& here, value wanted, const token* variable) {
        habit usual = here.at.usual;
        if (here.notes.proposes && send_recipe(here)) [[unlikely]]
            usual = no_habit;
        value* const follower =
            here.state.follower<format_version::usual>(here.columns, here.at, here.of);
        if (usual.settled() && is_foreseen(here, wanted, follower)) {
            here.out.keep();
            log_state::push_recent(here.of, wanted);
            log_state::note_for_recipe<format_version::usual>(here.columns, here.at, here.of,
                                                              follower, wanted);
            return log_state::note_value(here.at, here.index, here.of, wanted);
        }
        bucketed coded{find_reference(here, wanted, follower)};
        if (coded.symbol != no_reference) {
            here.out.put(usual, here.contexts(), coded.symbol);
            if (usual == constant_habit && coded.symbol == value_symbol::same_in_slot)
                return;
        } else if (here.of.ranking != 0 &&
                   (coded = promote_in_ranking(here, wanted)).symbol != no_reference) {
            here.out.put(usual, here.contexts(), coded);
        } else {
            coded = is_number(wanted)
                        ? encode_number(here, usual, wanted, here.recipe_base(follower))
                        : encode_word(here, usual, wanted, *variable);
        }
        const unsigned symbol = coded.symbol;
        if (here.of.ranking != 0 && is_unranked(symbol))
            index_of(here.of).add(here.state.catalogue.ranking_of(here.of), wanted);
        if (const int spent = rough_bits(usual, coded); (here.notes.key_budget -= spent) < 0)
            [[unlikely]]
            try_keys(here, wanted, symbol, spent);
        if (symbol >= value_symbol::recent && symbol < value_symbol::echo)
            log_state::promote_recent(here.of, symbol - value_symbol::recent + 1);
        else
            log_state::push_recent(here.of, wanted);
        log_state::note_for_recipe<format_version::usual>(here.columns, here.at, here.of, follower,
                                                          wanted);
        here.state.note_symbol(here.at, here.index, here.of, symbol);
        log_state::note_value(here.at, here.index, here.of, wanted);
    }

    AIFV_ALWAYS_INLINE bucketed encode_number(const place& here, habit usual, value wanted,
                                              value from_recipe) {
        value_memory& values = here.state.values;
        column_notes& notes = here.notes;
        const number_bases bases{0, number_of(here.of.latest), number_of(here.at.last),
                                 number_of(from_recipe)};
        const number_choice chosen = notes.choose_base(number_of(wanted), bases);
        const std::uint64_t units = notes.in_units(chosen.amount);
        const bool reshapes = (units * here.of.recipe.unit != chosen.amount) |
                              (units > chosen.amount) |
                              (shape_index_of(wanted) != shape_index_of(here.of.latest));
        const unsigned bits =
            static_cast<unsigned>(std::bit_width(reshapes ? chosen.amount : units)) +
            (reshapes ? shape_bits : 0);
        bucketed coded{no_reference};
        if ((notes.policy.ways & policy::remembered) != 0 && bits > least_recalled_bits &&
            notes.remembered.is_due()) {
            coded = recall(values, wanted, bits);
            notes.remembered.note(coded.symbol != no_reference);
        }
        const bool is_recalled = coded.symbol != no_reference;
        if (!is_recalled) {
            coded = usual_numbers.family.of(units, usual_numbers.first(chosen.base, chosen.down));
            if (reshapes) [[unlikely]]
                coded = send_shape(here, std::exchange(usual, no_habit), wanted,
                                   here.of.recipe.unit == 1
                                       ? chosen
                                       : column_notes::closest_base(number_of(wanted), bases));
        }
        here.out.put(usual, here.contexts(), coded);
        if (is_recalled || coded.number >> value_memory::memorable_bits != 0)
            remember(values, wanted);

        if (effort_.recipe_trial_after != 0) {
            const int spent = coded.number == 0 && !is_recalled
                                  ? recipe_finder::exact_bits
                                  : static_cast<int>(coded.raw_bits) +
                                        recipe_finder::symbol_bits * (reshapes ? 2 : 1) -
                                        (coded.symbol == usual.symbol() ? 2 : 0);
            finder_.note(here.at.column, wanted - here.at.last);
            if ((notes.budget -= spent) < 0) [[unlikely]]
                try_recipes(here, wanted, spent);
        }
        return coded;
    }

    /// Columns keep the recipe that they start with, and their recent values are not updated.
    AIFV_ALWAYS_INLINE void encode_fast(const place& here, value wanted, const token* variable) {
        slot& at = here.at;
        const habit usual = at.usual;
        value* const follower =
            here.state.follower<format_version::usual>(here.columns, at, here.of);
        const bool is_unchanged = wanted == at.last || wanted == here.of.latest;
        bucketed coded;
        if (wanted == *follower && (usual.symbol() == value_symbol::follower || !is_unchanged)) {
            coded.symbol = value_symbol::follower;
            here.out.put(usual, here.contexts(), coded.symbol);
        } else if (is_unchanged) {
            const bool in_column =
                wanted != at.last ||
                (wanted == here.of.latest && usual.symbol() == value_symbol::same_in_column);
            coded.symbol = in_column ? value_symbol::same_in_column : value_symbol::same_in_slot;
            here.out.put(usual, here.contexts(), coded.symbol);
            if (usual == constant_habit && !in_column)
                return;
        } else {
            coded = is_number(wanted) ? encode_number_fast(here, wanted)
                                      : encode_word(here, usual, wanted, *variable);
        }
        log_state::note_for_recipe<format_version::usual>(here.columns, at, here.of, follower,
                                                          wanted);
        here.state.note_symbol(at, here.index, here.of, coded.symbol);
        log_state::note_value(at, here.index, here.of, wanted);
    }

    AIFV_ALWAYS_INLINE bucketed encode_number_fast(const place& here, value wanted) {
        habit usual = here.at.usual;
        const number_choice chosen =
            quick_base(number_of(wanted), number_of(here.of.latest), number_of(here.at.last));
        const bool reshapes = shape_index_of(wanted) != shape_index_of(here.of.latest);
        const unsigned bits =
            static_cast<unsigned>(std::bit_width(chosen.amount)) + (reshapes ? shape_bits : 0);
        bucketed coded = bits > least_recalled_bits ? recall(here.state.values, wanted, bits)
                                                    : bucketed{no_reference};
        const bool is_recalled = coded.symbol != no_reference;
        if (!is_recalled && reshapes) [[unlikely]]
            coded = send_shape(here, std::exchange(usual, no_habit), wanted, chosen);
        else if (!is_recalled)
            coded = usual_numbers.family.of(chosen.amount,
                                            usual_numbers.first(chosen.base, chosen.down));
        here.out.put(usual, here.contexts(), coded);
        if (is_recalled || coded.number >> value_memory::memorable_bits != 0)
            remember(here.state.values, wanted);
        return coded;
    }

    void return_to(const value_encoder& origin, const log_state& state,
                   const log_state& origin_state);
    value value_for(value_memory& values, const slot& at, const column& of, const token& variable);
    AIFV_ALWAYS_INLINE value word_for(const slot& at, const token& variable) {
        return words_.spells(at.last, variable) ? at.last : words_.find(variable);
    }
    bucketed encode_word(place here, habit usual, value& wanted, const token& variable);
    bucketed send_shape(place here, habit usual, value wanted, number_choice chosen);
    bool send_recipe(place here);
    void try_recipes(place here, value wanted, int spent);
    ranking_index& index_of(const column& ranked) { return indexes_[ranked.ranking - 1]; }
    /// The symbol is no_reference if the column's ranking lacks the value.
    AIFV_ALWAYS_INLINE bucketed promote_in_ranking(const place& here, value wanted) {
        const unsigned rank =
            index_of(here.of).promote(here.state.catalogue.ranking_of(here.of), wanted);
        return rank == max_rank ? bucketed{no_reference}
                                : rank_buckets.of(rank, value_symbol::ranked);
    }
    bool deserves_key_trial(column_notes& notes);
    void try_keys(place here, value wanted, unsigned symbol, int spent);

    value_effort effort_;
    large_vector<column_notes> notes_;
    std::vector<recipe> proposals_; ///< By column.
    recipe_finder finder_;
    key_finder keys_;
    bool seeks_keys_ = false;
    std::uint64_t bits_ = 0;             ///< The sum of all column_notes::bits.
    std::vector<ranking_index> indexes_; ///< By ranking.
    word_pool words_;
    shape new_shape_ = 0; ///< For a value whose shape index is the next to be given out.
    /// Places in the ring. It is never cleared: an old entry cannot lead to the value that is
    /// wanted, since remembering that would have replaced it.
    hashed_table<std::uint16_t, 15> remembered_at_;
};

} // namespace aifv::detail
