#include "model/log/value_encoder.hpp"

#include "model/log/text_hash.hpp"
#include "model/lz/match_finder.hpp"

namespace aifv::detail {
namespace {

namespace symbol = value_symbol;
constexpr unsigned no_reference = symbol::count;

AIFV_ALWAYS_INLINE bool fits(const value_memory& values, value of, const token& variable) {
    const shape spelling = values.shapes[shape_index_of(of)];
    return (spelling == variable.usual) | (spelling == variable.other);
}

AIFV_ALWAYS_INLINE bool spells(const value_memory& values, value of, const token& variable) {
    if (!variable.is_word)
        return number_of(of) == variable.number && fits(values, of, variable);
    return shape_index_of(of) == word_shape && word_size(of) == variable.size &&
           common_length(values.words.data() + word_offset(of), variable.text, variable.size) ==
               variable.size;
}

/// A hex number that happens to have no letters looks decimal. Reads it as hex if its column's
/// last value had letters, or it is just above that value.
bool reread_as_hex(const value_memory& values, value last, const token& variable, value& result) {
    if (shape_index_of(last) == word_shape || variable.other != make_shape(variable.size) ||
        variable.size > 13)
        return false;
    const shape spelling = values.shapes[shape_index_of(last)];
    if (numeral_of(spelling) == numeral::decimal || is_prefixed(spelling) ||
        (width_of(spelling) != variable.size && width_of(spelling) != variable.usual))
        return false;
    std::uint64_t number = 0;
    for (const std::uint8_t digit : std::span(variable.text, variable.size))
        number = number << 4 | (digit & 15U);
    const std::uint64_t before = number_of(last);
    result = make_value(shape_index_of(last), number);
    return (before >> 3 & (before >> 2 | before >> 1) & 0x1111111111111111) != 0 ||
           number - before < 16;
}

void put_word_text(symbol_writer& out, const token& word) {
    out.put(context::word_form, word_symbol(word.form, word.size));
    std::uint64_t digits = 0;
    unsigned bits = 0;
    for (const std::uint8_t byte : std::span(word.text, word.size)) {
        if (word.form == word_form::text) {
            out.put(context::word_text, byte);
        } else if (byte != '-') {
            digits = digits << 4 | hex_digit_value(byte);
            bits += 4;
            if (bits == 32)
                out.put_raw(digits, std::exchange(bits, 0));
        }
    }
    out.put_raw(digits, bits);
}

} // namespace

/// A slot with all that coding its value needs.
struct value_encoder::place {
    habit_writer& out;
    skeleton_dictionary& dictionary;
    value_memory& values;
    slot& at;
    column& of;
    value& follower = values.follower(of);

    [[nodiscard]] context_choice contexts() const { return contexts_for(at.usual, of); }
    AIFV_ALWAYS_INLINE void note(value seen, unsigned coded) const {
        note_value(dictionary, values, at, of, follower, seen, coded);
    }

    /// The symbol that names `wanted` outright, or no_reference. Sticking to the slot's habit, and
    /// else to one order, keeps the codes skewed.
    [[nodiscard]] AIFV_ALWAYS_INLINE unsigned find_reference(value wanted) const {
        const unsigned usual = at.usual.symbol();
        const unsigned quick = (wanted == of.latest ? 1U : 0) << symbol::same_in_column |
                               (wanted == at.last ? 1U : 0) << symbol::same_in_slot |
                               (wanted == follower ? 1U : 0) << symbol::follower;
        if ((quick & 3) == 3) // it may be a constant, which is quickest to code
            return symbol::same_in_slot;
        if (usual <= symbol::follower && (quick >> usual & 1) != 0)
            return usual;
        if (usual - symbol::echo < echo_reach && wanted == echoed(usual - symbol::echo))
            return usual;
        if (at.usual.streak() > 1) {
            if (usual >= symbol::recent && usual < symbol::echo &&
                wanted == of.recent(usual - symbol::recent + 1))
                return usual;
            if (usual >= symbol::difference && wanted == at.last + 1 && (quick & 1) == 0)
                return no_reference; // a counter
        }
        if (quick != 0)
            return static_cast<unsigned>(std::countr_zero(quick));

        unsigned echoes = 0;
        AIFV_UNROLL(8)
        for (unsigned back = 0; back < echo_reach; ++back)
            echoes |= (echoed(back) == wanted ? 1U : 0) << back;
        echoes &= number_of(wanted) < 16 ? 3 : ~0U; // small numbers meet by chance
        if (echoes != 0)
            return symbol::echo + static_cast<unsigned>(std::countr_zero(echoes));
        unsigned matches = 0;
        for (const value other : of.ring)
            matches |= other == wanted ? 1 : 0;
        if (matches == 0 || wanted == of.latest + 1)
            return no_reference;
        unsigned back = 1;
        while (of.recent(back) != wanted)
            ++back;
        return symbol::recent + back - 1;
    }

    [[nodiscard]] value echoed(unsigned back) const { return (&at - 1 - back)->last; }

    [[nodiscard]] AIFV_ALWAYS_INLINE bool encode_reference(value wanted) const {
        const unsigned found = find_reference(wanted);
        if (found == no_reference)
            return false;
        out.put(at.usual, contexts(), found);
        if (at.usual != constant_habit || found != symbol::same_in_slot)
            note(wanted, found);
        return true;
    }
};

inline void value_encoder::remember(value_memory& values, value seen) {
    remembered_at_[scramble(seen) >> 49] = static_cast<std::uint16_t>(values.remembered_count);
    values.remember(seen);
}

inline bool value_encoder::encode_remembered(const place& here, value wanted,
                                             unsigned bits_when_new) {
    value_memory& values = here.values;
    const std::uint16_t index = remembered_at_[scramble(wanted) >> 49];
    if (index >= values.remembered_count || values.remembered[index] != wanted)
        return false;
    const std::uint32_t age = (values.remembered_count - 1 - index) % value_memory::max_remembered;
    if (static_cast<unsigned>(std::bit_width(age)) + 1 >= bits_when_new)
        return false;
    const unsigned coded =
        here.out.put_number<count_buckets>(here.at.usual, here.contexts(), symbol::remembered, age);
    remember(values, wanted);
    here.note(wanted, coded);
    return true;
}

AIFV_NEVER_INLINE void value_encoder::encode_word(place here, const token& variable) {
    value_memory& values = here.values;
    std::uint32_t& known = known_words_[text_hash(variable.text, variable.size) >> 50];
    if (const value wanted = make_value(word_shape, known); spells(values, wanted, variable))
        if (here.encode_reference(wanted) || encode_remembered(here, wanted, 4 * variable.size + 8))
            return;
    const value fresh = word_value(values.words.size(), variable.size);
    known = static_cast<std::uint32_t>(fresh);
    values.words.append({variable.text, variable.size});
    here.out.put(here.at.usual, here.contexts(), symbol::word);
    put_word_text(here.out.symbols(), variable);
    remember(values, fresh);
    here.note(fresh, symbol::word);
}

inline void value_encoder::encode_new_number(const place& here, value wanted, shape spelling) {
    value_memory& values = here.values;
    const std::uint64_t number = number_of(wanted);
    const std::array<std::uint64_t, 4> bases{0, number_of(here.of.latest), number_of(here.at.last),
                                             number_of(values.previous)};

    // The base that has lately been closest, with a little weight on this number: a base chosen
    // afresh each time would save raw bits but spend more on saying which it is.
    constexpr std::array<unsigned, 4> handicap{0, 0, 24, 24};
    unsigned best = ~0U;
    AIFV_UNROLL(4)
    for (unsigned base = 0; base < 4; ++base) {
        const bool down = number < bases[base];
        const auto bits = static_cast<unsigned>(
            std::bit_width((down ? bases[base] - number : number - bases[base]) | 1));
        std::uint16_t& spread = here.of.spread[base];
        spread = static_cast<std::uint16_t>(spread - spread / 8 + 2 * (bits + (down ? 1 : 0)));
        const unsigned score = (spread + 6 * bits + handicap[base]) << 8 | bits << 2 | base;
        best = std::min(best, base != 0 && bits > difference_bits ? ~0U : score);
    }
    const unsigned base = best & 3;
    const bool reshapes = shape_index_of(wanted) != shape_index_of(here.of.latest);
    const unsigned bits = (best >> 2 & 63) + (reshapes ? 6 : 0);
    if (bits > 5 && encode_remembered(here, wanted, bits))
        return;

    const context_choice contexts = here.contexts();
    habit usual = here.at.usual;
    if (reshapes) [[unlikely]] {
        symbol_writer& out = here.out.symbols();
        here.out.put(std::exchange(usual, {symbol::reshape, 0}), contexts, symbol::reshape);
        if (shape_index_of(wanted) == values.recent_shapes.size()) {
            const unsigned groups = group_count(spelling);
            out.put(context::shape, 0);
            out.put_raw(groups, 3);
            out.put_raw(spelling, 8 + 6 * groups);
            values.add_shape(spelling);
        } else {
            auto& recent = values.recent_shapes;
            const auto rank = static_cast<std::size_t>(
                std::ranges::find(recent, shape_index_of(wanted)) - recent.begin());
            out.put_number<count_buckets>(context::shape, context::shape, 1, rank);
            promote(recent, rank);
        }
    }
    const bool down = number < bases[base];
    const unsigned first =
        base == 0 ? symbol::plain
                  : symbol::difference + (2 * base - (down ? 1 : 2)) * symbol::difference_range;
    const unsigned coded = here.out.put_number<number_buckets>(
        usual, contexts, first, down ? bases[base] - number : number - bases[base]);
    if (coded - first >= value_memory::memorable_bucket)
        remember(values, wanted);
    here.note(wanted, coded);
}

inline void value_encoder::encode_number(const place& here, const token& variable) {
    const value_memory& values = here.values;
    const value last = here.of.latest;
    value wanted = make_value(shape_index_of(last), variable.number);
    if (!fits(values, last, variable) && !reread_as_hex(values, last, variable, wanted))
        [[unlikely]] {
        const auto shapes = std::span(values.shapes).first(values.recent_shapes.size());
        const auto known = std::ranges::find(shapes, variable.usual) - shapes.begin();
        if (known == word_shape) { // no room for another shape
            encode_word(here, {variable.text, variable.size, true, word_form::text});
            return;
        }
        wanted = spells(values, here.at.last, variable)
                     ? here.at.last
                     : make_value(static_cast<unsigned>(known), variable.number);
    }
    if (!here.encode_reference(wanted))
        encode_new_number(here, wanted, variable.usual);
}

void value_encoder::encode(habit_writer& out, log_state& state, const skeleton& of,
                           std::span<const token> tokens) {
    skeleton_dictionary& dictionary = state.dictionary;
    column* const columns = dictionary.columns.data();
    state.values.prepare_to_remember(tokens.size());
    slot* at = dictionary.slots.data() + of.first_slot;
    run_for_cpu([&] {
        for (const token& variable : tokens) {
            if (at->usual == constant_habit && spells(state.values, at->last, variable)) {
                out.keep();
            } else if (variable.is_word) {
                encode_word({out, dictionary, state.values, *at, columns[at->column]}, variable);
            } else {
                encode_number({out, dictionary, state.values, *at, columns[at->column]}, variable);
            }
            ++at;
        }
    });
}

} // namespace aifv::detail
