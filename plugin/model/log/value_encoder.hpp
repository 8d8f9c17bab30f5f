#pragma once

// Codes the variables of a piece, by finding a cheap way to refer to each.
//
// A slot that keeps its value, or its column's, costs a comparison and a count. For the others the
// order of the tests is the design: first the slot's own habit, which keeps the codes skewed and is
// usually right; then the values that have a symbol to themselves; and only then a number, counted
// from whichever base has lately been closest. A search that keeps failing in some column is mostly
// skipped there, and all that is rare is kept out of line.

#include "model/log/habit_writer.hpp"
#include "model/log/recipe_finder.hpp"
#include "model/log/respell.hpp"

namespace aifv::detail {

/// How hard the log model tries.
struct value_effort {
    /// Whether to look only at the slot's and the column's last value. Nothing else is then kept
    /// up.
    bool hurries = false;
    std::uint8_t base_period = 1; ///< As for column_notes::choose_base: a power of two up to 32.
    bool backs_off = true;
    /// The bits that a column spends before its first trial of recipes; zero for none.
    std::uint16_t trial_after = 64;
    unsigned rehearsals = 0; ///< As for rehearsal::perform.
};

/// What a column is to do from now on, where that has been found out beforehand.
struct column_plan {
    detail::policy policy;
    std::optional<detail::recipe> recipe; ///< Without one, trials go on looking.

    bool operator==(const column_plan&) const = default;
};

class value_encoder {
public:
    /// Forgets all, and keeps its memory.
    void reset(const value_effort& effort);
    /// Call when the dictionary has been evicted.
    void forget_columns();
    /// Call when it has a new skeleton.
    void add_columns(std::size_t count);
    void follow_plan(const log_state& state, column_id id, const column_plan& plan);

    /// The columns that may explain a value that is about to be coded.
    [[nodiscard]] auto suspects(const slot& at, value seen) {
        return finder_.suspects_before(seen - at.last);
    }

    [[nodiscard]] bool hurries() const { return effort_.hurries; }
    [[nodiscard]] std::size_t words_size() const { return words_.size(); }
    /// Appends the words that are new since the last call, and returns how many they are.
    std::uint32_t write_new_words(symbol_list& vocabulary);

    /// Told of each value that takes more than a count, before and after it is coded.
    struct no_observer {
        void before(const log_state& /*unused*/, const slot& /*unused*/, value /*unused*/) {}
        void after(const slot& /*unused*/) {}
    };

    /// Slots without a token have the same text as before.
    template <bool Hurries, class Observer>
    AIFV_ALWAYS_INLINE void encode(habit_writer& out, log_state& state, const skeleton& form,
                                   const token* changed, Observer& observer) {
        column* const columns = state.dictionary.columns.data();
        slot* at = state.dictionary.slots.data() + form.first_slot;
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
                if (variable->is_word || !fits(state.values.format(wanted).spelling, *variable))
                    [[unlikely]]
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
            if constexpr (Hurries)
                encode_in_a_hurry(here, wanted, variable);
            else
                encode_value(here, wanted, variable);
            observer.after(*at);
        }
    }

private:
    static constexpr unsigned no_reference = max_alphabet;
    /// For the symbol after one that only prepares for it.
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
            return contexts_for(at, of, context_for_habit<format_version::latest>.data());
        }
        [[nodiscard]] value echoed(unsigned back) const { return (&at - 1 - back)->last; }
    };

    [[nodiscard]] AIFV_ALWAYS_INLINE bool spells(const value_memory& values, value of,
                                                 const token& variable) const {
        if (!variable.is_word)
            return number_of(of) == variable.number && fits(values.format(of).spelling, variable);
        return shape_index_of(of) == word_shape && word_size(of) == variable.size &&
               common_length(words_.data() + word_offset(of), variable.text, variable.size) ==
                   variable.size;
    }

    /// The symbol that names `wanted` outright, or no_reference.
    [[nodiscard]] AIFV_ALWAYS_INLINE unsigned find_reference(const place& here, value wanted,
                                                             forecast ahead) const {
        namespace symbol = value_symbol;
        constexpr unsigned exact = latest_numbers.first(number_base::recipe, false);
        const bool is_number = shape_index_of(wanted) != word_shape;
        const unsigned ways = is_number ? here.notes.policy.ways : unsigned{policy::all_ways};
        const unsigned usual = here.at.usual.symbol();
        if (here.of.recipe.computes() && (usual == exact || (ways & policy::exact_first) != 0) &&
            is_number &&
            wanted == make_value(shape_index_of(here.of.latest), number_of(*ahead.base)) &&
            (wanted != here.at.last || wanted != here.of.latest || (ways & policy::slot) == 0))
            return exact;
        unsigned quick = (wanted == here.of.latest ? unsigned{policy::column} : 0) |
                         (wanted == here.at.last ? unsigned{policy::slot} : 0);
        if ((ways & policy::follower) != 0)
            quick |= wanted == *ahead.follower ? unsigned{policy::follower} : 0;
        quick &= ways;
        if (usual == symbol::same_in_column && (quick & policy::column) != 0)
            return usual;
        if ((~quick & (policy::column | policy::slot)) == 0) // it may be a constant
            return symbol::same_in_slot;
        if (usual < latest_numbers.plain && keeps_habit(here, wanted, quick))
            return usual;
        if (quick != 0) {
            const bool counts = usual > latest_numbers.plain && here.at.usual.streak() > 1 &&
                                wanted == here.at.last + 1 && (quick & policy::column) == 0 &&
                                is_number;
            return counts ? no_reference : static_cast<unsigned>(std::countr_zero(quick));
        }
        if ((ways & (policy::recent | policy::echo)) == 0 || !here.notes.nearby.is_due())
            return no_reference;
        const unsigned found = seek_nearby(here, wanted, ways);
        here.notes.nearby.note(found != no_reference || !effort_.backs_off);
        return found;
    }

    [[nodiscard]] AIFV_ALWAYS_INLINE static bool keeps_habit(const place& here, value wanted,
                                                             unsigned quick) {
        namespace symbol = value_symbol;
        const unsigned usual = here.at.usual.symbol();
        if (usual < symbol::recent)
            return (quick >> usual & 1) != 0;
        if (usual < symbol::echo)
            return here.at.usual.streak() > 1 &&
                   wanted == here.of.recent(usual - symbol::recent + 1);
        if (usual < symbol::reshape)
            return wanted == here.echoed(usual - symbol::echo);
        return usual == symbol::total && is_total(here, wanted);
    }

    static bool is_total(const place& here, value wanted) {
        return wanted == running_total(here.at) && shape_index_of(wanted) != word_shape;
    }

    /// Among the slots just before, and the column's last values.
    [[nodiscard]] AIFV_ALWAYS_INLINE static unsigned seek_nearby(const place& here, value wanted,
                                                                 unsigned ways) {
        namespace symbol = value_symbol;
        constexpr std::uint64_t small = 16; // such numbers meet by chance
        const bool is_step = shape_index_of(wanted) != word_shape &&
                             (wanted == here.of.latest + 1 ||
                              (wanted == here.at.last + 1 && here.at.usual.streak() > 1 &&
                               here.at.usual.symbol() > latest_numbers.plain));
        if ((ways & policy::echo) != 0) {
            unsigned echoes = 0;
            AIFV_UNROLL(8)
            for (unsigned back = 0; back < echo_reach; ++back)
                echoes |= (here.echoed(back) == wanted ? 1U : 0) << back;
            echoes &= number_of(wanted) < small ? 3 : ~0U;
            if (echoes != 0 && !(is_step && here.at.usual.streak() > 1))
                return symbol::echo + static_cast<unsigned>(std::countr_zero(echoes));
        }
        unsigned matches = 0;
        for (const value other : here.of.ring)
            matches |= other == wanted ? 1 : 0;
        if (matches != 0 && (ways & policy::recent) != 0 && !is_step && wanted != here.of.latest) {
            unsigned back = 1;
            while (here.of.recent(back) != wanted)
                ++back;
            return symbol::recent + back - 1;
        }
        return is_total(here, wanted) && number_of(here.echoed(0)) >= small &&
                       (ways & policy::echo) != 0
                   ? symbol::total
                   : no_reference;
    }

    AIFV_ALWAYS_INLINE void remember(value_memory& values, value seen) {
        remembered_at_[scramble(seen)] = static_cast<std::uint16_t>(values.remembered_count);
        values.remember(seen);
    }

    /// Its symbol, if it is remembered from recently enough; else one that is no_reference.
    [[nodiscard]] AIFV_ALWAYS_INLINE bucketed recall(const value_memory& values, value wanted,
                                                     unsigned bits_when_new) {
        const std::uint16_t index = remembered_at_[scramble(wanted)];
        if (index >= values.remembered_count || values.remembered.data()[index] != wanted)
            return {no_reference};
        const std::uint32_t age =
            (values.remembered_count - 1 - index) % value_memory::max_remembered;
        return static_cast<unsigned>(std::bit_width(age)) + 1 < bits_when_new
                   ? count_buckets.of(age, value_symbol::remembered)
                   : bucketed{no_reference};
    }

    AIFV_ALWAYS_INLINE void encode_value(const place& here, value wanted, const token* variable) {
        habit usual = here.at.usual;
        if (here.notes.proposes && send_recipe(here)) [[unlikely]]
            usual = no_habit;
        value computed = 0;
        const forecast ahead = here.state.foresee(here.columns, here.at, here.of, computed);
        unsigned symbol = find_reference(here, wanted, ahead);
        unsigned moved = 0;
        if (symbol != no_reference) {
            here.out.put(usual, here.contexts(), symbol);
            if (usual.settled() && symbol == usual.symbol() && symbol == value_symbol::same_in_slot)
                return;
            if (symbol - value_symbol::recent < value_symbol::echo - value_symbol::recent)
                moved = symbol - value_symbol::recent + 1;
        } else if (shape_index_of(wanted) == word_shape) {
            symbol = encode_word(here, usual, wanted, *variable);
        } else {
            symbol = encode_number(here, usual, wanted, *ahead.base);
        }
        here.state.note_value(here.columns, here.at, here.index, here.of, *ahead.follower, wanted,
                              symbol, moved);
    }

    AIFV_ALWAYS_INLINE unsigned encode_number(const place& here, habit usual, value wanted,
                                              value from_recipe) {
        value_memory& values = here.state.values;
        column_notes& notes = here.notes;
        const number_bases bases{0, number_of(here.of.latest), number_of(here.at.last),
                                 number_of(from_recipe)};
        const number_choice chosen =
            notes.choose_base(number_of(wanted), bases, effort_.base_period);
        const std::uint64_t units = notes.in_units(chosen.amount);
        const bool reshapes = (units * here.of.recipe.unit != chosen.amount) |
                              (units > chosen.amount) |
                              (shape_index_of(wanted) != shape_index_of(here.of.latest));
        constexpr unsigned shape_bits = 6;
        const unsigned bits =
            static_cast<unsigned>(std::bit_width(reshapes ? chosen.amount : units)) +
            (reshapes ? shape_bits : 0);
        bucketed coded{no_reference};
        if ((notes.policy.ways & policy::remembered) != 0 && bits > 5 &&
            notes.remembered.is_due()) {
            coded = recall(values, wanted, bits);
            notes.remembered.note(coded.symbol != no_reference || !effort_.backs_off);
        }
        const bool is_recalled = coded.symbol != no_reference;
        if (!is_recalled) {
            coded = latest_numbers.family.of(units, latest_numbers.first(chosen.base, chosen.down));
            if (reshapes) [[unlikely]]
                coded = send_shape(here, std::exchange(usual, no_habit), wanted,
                                   here.of.recipe.unit == 1
                                       ? chosen
                                       : column_notes::closest_base(number_of(wanted), bases));
        }
        here.out.put(usual, here.contexts(), coded);
        if (is_recalled || coded.number >> value_memory::memorable_bits != 0)
            remember(values, wanted);

        if (effort_.trial_after != 0) {
            const int spent = coded.number == 0 && !is_recalled
                                  ? recipe_finder::exact_bits
                                  : static_cast<int>(coded.raw_bits) +
                                        recipe_finder::symbol_bits * (reshapes ? 2 : 1);
            finder_.note(here.at.column, wanted - here.at.last);
            if ((notes.budget -= spent) < 0) [[unlikely]]
                try_recipes(here, wanted, spent);
        }
        return coded.symbol;
    }

    AIFV_ALWAYS_INLINE void encode_in_a_hurry(const place& here, value wanted,
                                              const token* variable) {
        slot& at = here.at;
        bucketed coded;
        habit usual = at.usual;
        if (wanted == at.last || wanted == here.of.latest) {
            const bool in_column =
                wanted != at.last ||
                (wanted == here.of.latest && usual.symbol() == value_symbol::same_in_column);
            coded.symbol = in_column ? value_symbol::same_in_column : value_symbol::same_in_slot;
            here.out.put(usual, here.contexts(), coded.symbol);
            if (usual == constant_habit && !in_column)
                return;
        } else if (shape_index_of(wanted) == word_shape) [[unlikely]] {
            coded.symbol = encode_word(here, usual, wanted, *variable);
        } else {
            const number_choice chosen =
                quick_base(number_of(wanted), number_of(here.of.latest), number_of(at.last));
            coded = latest_numbers.family.of(chosen.amount,
                                             latest_numbers.first(chosen.base, chosen.down));
            if (shape_index_of(wanted) != shape_index_of(here.of.latest)) [[unlikely]]
                coded = send_shape(here, std::exchange(usual, no_habit), wanted, chosen);
            here.out.put(usual, here.contexts(), coded);
            if (coded.number >> value_memory::memorable_bits != 0)
                here.state.values.remember(wanted);
        }
        here.state.note_symbol(at, here.index, here.of, wanted, coded.symbol);
    }

    value value_for(value_memory& values, const slot& at, const column& of, const token& variable);
    value word_for(const slot& at, const token& variable);
    unsigned encode_word(place here, habit usual, value& wanted, const token& variable);
    bucketed send_shape(place here, habit usual, value wanted, number_choice chosen);
    bool send_recipe(place here);
    void try_recipes(place here, value wanted, int spent);

    value_effort effort_;
    large_vector<column_notes> notes_;
    std::vector<recipe> proposals_; ///< By column.
    recipe_finder finder_;
    byte_buffer words_;
    symbol_list new_words_;
    std::uint32_t new_word_count_ = 0;
    shape new_shape_ = 0; ///< For a value whose shape index is the next to be given out.
    hashed_table<std::uint16_t, 15> remembered_at_; ///< Places in the ring.
    hashed_table<std::uint32_t, 14> word_numbers_;
};

} // namespace aifv::detail
