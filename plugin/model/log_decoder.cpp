#include "model/log_decoder.hpp"

#include "model/render.hpp"
#include "model/text_decoder.hpp"

namespace aifv::detail {
namespace {

/// The counterpart of habit_writer.
struct habit_reader {
    symbol_reader in;
    /// Zero if the next run is still to be read, else one more than the habits left in this one.
    std::uint64_t run = 0;

    [[gnu::always_inline]] bool next_habit_is_kept() {
        if (run == 0) [[unlikely]] {
            const unsigned symbol = in.take(context::run);
            run = symbol == 0 ? ~std::uint64_t{0} : 1 + in.take_number<count_buckets>(symbol - 1);
        }
        return --run != 0;
    }
};

[[gnu::noinline]] symbol_reader take_shape(symbol_reader in, value_memory& values) {
    const unsigned symbol = in.take(context::shape);
    if (symbol != 0) {
        const std::uint64_t rank = in.take_number<count_buckets>(symbol - 1);
        require(rank < values.recent_shapes.size(), "a shape does not exist");
        promote(values.recent_shapes, rank);
        return in;
    }
    const auto groups = static_cast<unsigned>(in.take_raw(3));
    require(groups <= max_groups && values.shapes.size() < word_shape, "too many groups or shapes");
    const auto fresh = static_cast<shape>(in.take_raw(8 + 6 * groups));
    bool valid = width_of(fresh) <= max_digits && numeral_of(fresh) <= numeral::upper_hex &&
                 (numeral_of(fresh) == numeral::decimal ? !is_prefixed(fresh) : groups == 0);
    for (unsigned group = 0; group < groups; ++group)
        valid = valid && (groups_of(fresh) >> 6 * group & 15) - 1 < group_style::count - 1;
    require(valid, "a shape is not valid");
    values.add_shape(fresh);
    return in;
}

/// Appends a word to the pool.
[[gnu::noinline]] symbol_reader take_word(symbol_reader in, byte_buffer& words) {
    const unsigned symbol = in.take(context::word_form);
    const bool is_uuid = symbol >= word_symbol(word_form::lower_uuid, uuid_size);
    const auto form = static_cast<word_form>(symbol / max_word_size + (is_uuid ? symbol % 2 : 0));
    const unsigned size = is_uuid ? uuid_size : symbol % max_word_size + 1;
    std::uint8_t* const text = words.extend(size);
    if (form == word_form::text) {
        for (std::uint8_t& byte : std::span(text, size))
            byte = static_cast<std::uint8_t>(in.take(context::word_text));
        return in;
    }
    const bool upper = form == word_form::upper_hex || form == word_form::upper_uuid;
    const unsigned digits = is_uuid ? 32 : size;
    for (unsigned done = 0; done < digits; done += 8) {
        const unsigned bits = 4 * std::min(digits - done, 8U);
        store(text + done,
              spell_hex(static_cast<std::uint32_t>(in.take_raw(bits) << (32 - bits)), upper));
    }
    if (is_uuid) {
        std::memmove(text + 24, text + 20, 12);
        for (std::size_t dash = 4; dash > 0; --dash) {
            if (dash > 1)
                std::memmove(text + 5 * dash - 1, text + 4 * dash, 4);
            text[5 * dash + 3] = '-';
        }
    }
    return in;
}

[[gnu::always_inline]] inline skeleton_id
take_skeleton(habit_reader& from, skeleton_dictionary& dictionary, text_history& history) {
    namespace symbol = skeleton_symbol;
    const habit usual = dictionary.last().usual;
    const unsigned coded = usual.settled() && from.next_habit_is_kept()
                               ? usual.symbol
                               : from.in.take(dictionary.context_for_next(), context::skeleton);
    skeleton_id id = 0;
    if (coded < symbol::fresh) {
        id = coded == symbol::expected ? dictionary.expected()
                                       : dictionary.last().successors[coded - symbol::successor];
    } else if (coded == symbol::fresh) {
        from.in = decode_skeleton_text(from.in, history);
        id = dictionary.add(history);
    } else if (coded < symbol::by_age) {
        const std::uint64_t rank = from.in.take_number<rank_buckets>(coded - symbol::recent);
        require(rank < dictionary.recent.size(), "a skeleton does not exist");
        promote(dictionary.recent, rank);
        id = dictionary.recent[0];
    } else {
        const std::uint64_t age = from.in.take_number<count_buckets>(coded - symbol::by_age);
        require(age < dictionary.skeletons.size(), "a skeleton does not exist");
        id = static_cast<skeleton_id>(dictionary.skeletons.size() - 1 - age);
        dictionary.push_recent(id);
    }
    require(id != 0, "a skeleton does not exist");
    dictionary.note(id, coded);
    return id;
}

/// What a plain or difference symbol means.
struct number_rule {
    std::uint8_t base; ///< An index into value_memory::bases.
    std::uint8_t down;
    std::uint8_t bucket;
    std::uint8_t raw_bits;
};

constexpr auto number_rules = [] {
    using namespace value_symbol;
    std::array<number_rule, count> rules{};
    for (unsigned symbol = plain; symbol < count; ++symbol) {
        const unsigned range =
            symbol < difference ? 0 : (symbol - difference) / difference_range + 2;
        const unsigned bucket =
            symbol < difference ? symbol - plain : (symbol - difference) % difference_range;
        rules[symbol] = {static_cast<std::uint8_t>(range / 2), static_cast<std::uint8_t>(range % 2),
                         static_cast<std::uint8_t>(bucket),
                         static_cast<std::uint8_t>(number_buckets::raw_bits(bucket))};
    }
    return rules;
}();

/// Reads the rest of the value that `coded` begins. After a reshape, `coded` becomes the symbol
/// that follows.
[[gnu::always_inline]] inline value take_value(symbol_reader& in, value_memory& values,
                                               const slot& at, const column& of, unsigned& coded) {
    namespace symbol = value_symbol;
    if (coded < symbol::reshape) {
        if (coded >= symbol::echo)
            return values.echoed(coded - symbol::echo);
        if (coded == symbol::stride) [[unlikely]] {
            require(shape_index_of(at.last) != word_shape, "a word is used as a number");
            return values.strode(at);
        }
        const value* source = &of.recent[coded >= symbol::recent ? coded - symbol::recent + 1 : 0];
        source = coded == symbol::same_in_slot ? &at.last : source;
        source = coded == symbol::follower ? &values.follower(of) : source;
        return *source;
    }

    unsigned shape_index = shape_index_of(of.recent[0]);
    if (coded < symbol::plain) [[unlikely]] {
        value found = 0;
        if (coded >= symbol::remembered) {
            const std::uint64_t age = in.take_number<count_buckets>(coded - symbol::remembered);
            require(age < values.remembered.size(), "a remembered value does not exist");
            found =
                values
                    .remembered[(values.remembered_count - 1 - age) % value_memory::max_remembered];
        } else if (coded == symbol::word) {
            const std::size_t offset = values.words.size();
            in = take_word(in, values.words);
            found = word_value(offset, values.words.size() - offset);
        }
        if (coded != symbol::reshape) {
            values.remember(found);
            return found;
        }
        in = take_shape(in, values);
        shape_index = values.recent_shapes[0];
        const context_choice contexts = contexts_for(at.usual, of);
        coded = in.take(contexts.optional, contexts.shared);
        require(coded >= symbol::plain, "no number follows a shape");
    }
    const number_rule rule = number_rules[coded];
    const std::uint64_t offset =
        (rule.raw_bits == 0 ? rule.bucket : std::uint64_t{1} << rule.raw_bits) +
        in.take_raw(rule.raw_bits);
    const std::uint64_t sign = 0 - std::uint64_t{rule.down};
    const std::uint64_t number = values.bases(at, of)[rule.base] + ((offset ^ sign) - sign);
    require(number <= number_mask && shape_index != word_shape, "a number is out of range");
    const value found = make_value(shape_index, number);
    if (rule.bucket >= value_memory::memorable_bucket)
        values.remember(found);
    return found;
}

[[gnu::always_inline]] inline std::uint8_t* render(std::uint8_t* out, const value_memory& values,
                                                   value of) {
    if (shape_index_of(of) == word_shape) {
        std::memcpy(out, values.words.data() + word_offset(of), max_word_size);
        return out + word_size(of);
    }
    return render_number(out, number_of(of), values.shapes[shape_index_of(of)]);
}

} // namespace

std::size_t log_decoder::decode(symbol_reader& in, text_history& history, std::uint64_t pieces,
                                std::span<std::uint8_t> block) {
    habit_reader from{in};
    value_memory& values = state_.values;
    std::uint8_t* out = block.data();
    std::uint8_t* const end = out + block.size();
    const auto put_literals = [&](const std::uint8_t* text, std::size_t size) {
        require(static_cast<std::ptrdiff_t>(size) <= end - out, "a block is longer than it may be");
        copy_with_overrun(out, text, size);
        out += size;
    };

    for (std::uint64_t piece = 0; piece < pieces; ++piece) {
        skeleton_dictionary& dictionary = *state_.dictionary;
        const skeleton_id id = take_skeleton(from, dictionary, history);
        if (rendered_.size() < dictionary.slots.size())
            rendered_.resize(dictionary.slots.size());
        const skeleton& form = dictionary.skeletons[id];
        const std::uint8_t* text = history.text.data() + form.text;
        const std::uint8_t* const text_end = text + form.size - 1;
        column* const columns = dictionary.columns.data();
        rendered_slot* cache = rendered_.data() + form.first_slot;
        for (slot& at : std::span(dictionary.slots.data() + form.first_slot, form.slots)) {
            put_literals(text, at.literals);
            text += at.literals + 1;
            const bool kept = at.usual.settled() && from.next_habit_is_kept();
            if (kept && foretells_no_change(at, columns)) {
                note_constant(values, at);
                if (cache->size != 0) {
                    std::memcpy(out, cache, sizeof *cache);
                    out += cache->size;
                } else {
                    std::uint8_t* const first = std::exchange(out, render(out, values, at.last));
                    std::memcpy(cache->text.data(), first, cache->text.size());
                    cache->size = static_cast<std::uint8_t>(out - first < 32 ? out - first : 0);
                }
            } else {
                column& of = columns[at.column];
                unsigned coded = at.usual.symbol;
                if (!kept) {
                    const context_choice contexts = contexts_for(at.usual, of);
                    coded = from.in.take(contexts.optional, contexts.shared);
                }
                const value found = take_value(from.in, values, at, of, coded);
                note_value(dictionary, values, at, of, found, coded);
                out = render(out, values, found);
                cache->size = 0;
            }
            ++cache;
        }
        put_literals(text, static_cast<std::size_t>(text_end - text));
        if (state_.evict_if_full(history))
            rendered_.clear();
    }
    require(from.run == 0 || from.run > 1ULL << 32, "a run of habits outlasts its block");
    in = from.in;
    return static_cast<std::size_t>(out - block.data());
}

} // namespace aifv::detail
