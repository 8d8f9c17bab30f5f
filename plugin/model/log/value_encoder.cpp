// What value_encoder keeps out of its loop: words, shapes and recipes.

#include "model/log/value_encoder.hpp"

#include <limits>

namespace aifv::detail {
namespace {

/// Up to eight hex digits, the first highest.
std::uint32_t read_hex(const std::uint8_t* text, unsigned count) {
    constexpr std::uint64_t ones = 0x0101010101010101;
    std::uint64_t digits = load<std::uint64_t>(text);
    digits = ((digits & 15 * ones) + 9 * (digits >> 6 & ones)) & 15 * ones;
    digits = (digits << 4 | digits >> 8) & 0x00FF00FF00FF00FF;
    digits = (digits << 8 | digits >> 16) & 0x0000FFFF0000FFFF;
    return static_cast<std::uint32_t>(digits << 16 | digits >> 32) >> (32 - 4 * count);
}

void put_word_text(symbol_list& out, const token& word) {
    const word_form form = word.is_word ? word.form : word_form::text;
    out.put(only(context::word_form), word_symbol(form, word.size));
    if (form == word_form::text) {
        for (const std::uint8_t byte : std::span(word.text, word.size))
            out.put(only(context::word_text), byte);
    } else if (form >= word_form::lower_uuid) {
        out.put_raw(read_hex(word.text, 8), 32);
        for (const std::size_t group : {9U, 19U})
            out.put_raw(read_hex(word.text + group, 4) << 16 | read_hex(word.text + group + 5, 4),
                        32);
        out.put_raw(read_hex(word.text + 28, 8), 32);
    } else {
        for (unsigned done = 0; done < word.size; done += 8) {
            const unsigned count = std::min(word.size - done, 8U);
            out.put_raw(read_hex(word.text + done, count), 4 * count);
        }
    }
}

} // namespace

void value_encoder::reset(const value_effort& effort) {
    effort_ = effort;
    forget_columns();
    words_.clear();
    new_words_.clear();
    new_word_count_ = 0;
    remembered_at_.clear();
    word_numbers_.clear();
}

void value_encoder::forget_columns() {
    notes_.clear();
    finder_.clear();
}

void value_encoder::add_columns(std::size_t count) {
    column_notes fresh;
    fresh.budget = effort_.trial_after;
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
    notes.budget = std::numeric_limits<std::int32_t>::max();
    notes.proposes = *plan.recipe != state.dictionary.columns[id].recipe;
    proposals_[id] = *plan.recipe;
}

std::uint32_t value_encoder::write_new_words(symbol_list& vocabulary) {
    if (new_word_count_ != 0)
        vocabulary.append(new_words_);
    new_words_.clear();
    return std::exchange(new_word_count_, 0);
}

/// A word that is not known gets the place where it would go in the pool.
value value_encoder::word_for(const slot& at, const token& variable) {
    const auto is_it = [&](value known) {
        return shape_index_of(known) == word_shape && word_size(known) == variable.size &&
               common_length(words_.data() + word_offset(known), variable.text, variable.size) ==
                   variable.size;
    };
    if (is_it(at.last))
        return at.last;
    const value known =
        make_value(word_shape, word_numbers_[text_hash(variable.text, variable.size)]);
    return is_it(known) ? known : word_value(words_.size(), variable.size);
}

/// For a word, or a number that does not have its column's shape as it stands.
value value_encoder::value_for(value_memory& values, const slot& at, const column& of,
                               const token& variable) {
    if (variable.is_word)
        return word_for(at, variable);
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

unsigned value_encoder::encode_word(place here, habit usual, value& wanted, const token& variable) {
    bucketed coded = recall(here.state.values, wanted, 4U * variable.size + 8);
    if (coded.symbol == no_reference) {
        coded = {value_symbol::word};
        wanted = word_value(words_.size(), variable.size);
        word_numbers_[text_hash(variable.text, variable.size)] = static_cast<std::uint32_t>(wanted);
        words_.append({variable.text, variable.size});
        put_word_text(new_words_, variable);
        ++new_word_count_;
    }
    here.out.put(usual, here.contexts(), coded);
    remember(here.state.values, wanted);
    return coded.symbol;
}

/// Returns the symbol for the number, which after a shape is sent without the unit.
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
    return latest_numbers.family.of(chosen.amount, latest_numbers.first(chosen.base, chosen.down));
}

bool value_encoder::send_recipe(place here) {
    if (proposals_[here.at.column].source >= notes_.size()) // it is still to come
        return false;
    const recipe sent = here.of.recipe = proposals_[here.at.column];
    symbol_list& out = here.out.symbols();
    here.out.put(here.at.usual, here.contexts(), value_symbol::recipe);
    const auto unit_bits = static_cast<unsigned>(std::bit_width(sent.unit)) - 1;
    out.put_raw(static_cast<unsigned>(sent.kind), recipe::form_bits);
    out.put_raw(sent.source, recipe::source_bits);
    out.put_raw(static_cast<unsigned>(sent.exponent + recipe::max_exponent), recipe::exponent_bits);
    out.put_raw(unit_bits, recipe::unit_width_bits);
    out.put_raw(sent.unit, unit_bits);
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
    // Where nothing is to be found, all columns wait longer.
    const std::size_t put_off = notes.trials_in_vain + finder_.in_vain() / 64;
    notes.budget = effort_.trial_after << std::min<std::size_t>(put_off, most_put_off);
}

} // namespace aifv::detail
