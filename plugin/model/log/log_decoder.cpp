#include "model/log/log_decoder.hpp"

#include "model/lz/lz_decoder.hpp"

namespace aifv::detail {
namespace {

/// The counterpart of habit_writer.
struct habit_reader {
    symbol_reader in;
    /// Zero if the next run is still to be read, else one more than the habits left in this one.
    std::uint64_t run = 0;

    AIFV_ALWAYS_INLINE bool next_habit_is_kept() {
        if (run == 0) [[unlikely]] {
            const unsigned symbol = in.take(context::run);
            run = symbol == 0 ? ~std::uint64_t{0} : 1 + in.take_number<count_buckets>(symbol - 1);
        }
        return --run != 0;
    }
};

AIFV_NEVER_INLINE symbol_reader take_shape(symbol_reader in, value_memory& values) {
    const unsigned symbol = in.take(context::shape);
    if (symbol != 0) {
        const std::uint64_t rank = in.take_number<count_buckets>(symbol - 1);
        require(rank < values.recent_shapes.size(), "a shape does not exist");
        promote(values.recent_shapes, rank);
        return in;
    }
    const auto groups = static_cast<unsigned>(in.take_raw(3));
    require(groups <= max_groups && values.recent_shapes.size() < word_shape,
            "too many groups or shapes");
    const auto fresh = static_cast<shape>(in.take_raw(8 + 6 * groups));
    bool valid = width_of(fresh) <= max_digits && numeral_of(fresh) <= numeral::upper_hex &&
                 (numeral_of(fresh) == numeral::decimal ? !is_prefixed(fresh) : groups == 0);
    for (unsigned group = 0; group < groups; ++group)
        valid = valid && style_of(fresh, group) - 1 < group_style::count - 1;
    require(valid, "a shape is not valid");
    values.add_shape(fresh);
    return in;
}

/// Appends a word to the pool.
AIFV_NEVER_INLINE symbol_reader take_word(symbol_reader in, byte_buffer& words) {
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

AIFV_ALWAYS_INLINE skeleton_id take_skeleton(habit_reader& from, skeleton_dictionary& dictionary,
                                             lz_history& history) {
    namespace symbol = skeleton_symbol;
    const habit usual = dictionary.last().usual;
    const unsigned coded = usual.settled() && from.next_habit_is_kept()
                               ? usual.symbol()
                               : from.in.take(dictionary.context_for_next(), context::skeleton);
    skeleton_id id = 0;
    if (coded < symbol::fresh) {
        id = coded == symbol::expected ? dictionary.expected()
                                       : dictionary.last().successors[coded - symbol::successor];
    } else if (coded == symbol::fresh) {
        from.in.resume_after(decode_skeleton_text(from.in, history));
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

/// Every common value symbol is one sum: a known value, plus or minus a number. A table of the
/// terms spares the decoder a branch that it could not predict.
struct value_rule {
    enum class source : std::uint8_t { column, slot, follower, previous, zero, special };

    std::uint64_t offset = 0;  ///< Before the raw bits are added.
    std::int8_t sign = 0;      ///< -1 to subtract.
    std::int8_t is_number = 0; ///< -1 if the result takes the column's shape.
    source from = source::special;
    std::uint8_t back = 0;
    std::uint8_t raw_bits = 0;
    bool memorable = false;
};

constexpr auto value_rules = [] {
    using namespace value_symbol;
    using source = value_rule::source;
    std::array<value_rule, count> rules{};
    const auto refer = [&](unsigned symbol, source from, unsigned back) {
        rules[symbol].from = from;
        rules[symbol].back = static_cast<std::uint8_t>(back);
    };
    refer(same_in_column, source::column, 0);
    refer(same_in_slot, source::slot, 0);
    refer(follower, source::follower, 0);
    for (unsigned symbol = recent; symbol < reshape; ++symbol)
        refer(symbol, symbol < echo ? source::column : source::slot,
              symbol + 1 - (symbol < echo ? recent : echo));
    for (unsigned symbol = plain; symbol < count; ++symbol) {
        const unsigned range =
            symbol < difference ? 0 : (symbol - difference) / difference_range + 2;
        const unsigned bucket =
            symbol < difference ? symbol - plain : (symbol - difference) % difference_range;
        rules[symbol] = {
            number_buckets::base(bucket),
            static_cast<std::int8_t>(range % 2 == 0 ? 0 : -1),
            -1,
            std::array{source::zero, source::column, source::slot, source::previous}[range / 2],
            0,
            static_cast<std::uint8_t>(number_buckets::raw_bits(bucket)),
            bucket >= value_memory::memorable_bucket};
    }
    return rules;
}();

/// For a new word or a remembered value.
AIFV_ALWAYS_INLINE value take_special(symbol_reader& in, value_memory& values, unsigned coded) {
    value found = 0;
    if (coded == value_symbol::word) {
        const std::size_t offset = values.words.size();
        in.resume_after(take_word(in, values.words));
        found = word_value(offset, values.words.size() - offset);
    } else {
        const std::uint64_t age = in.take_number<count_buckets>(coded - value_symbol::remembered);
        require(age < values.remembered_count, "a remembered value does not exist");
        found =
            values.remembered[(values.remembered_count - 1 - age) % value_memory::max_remembered];
    }
    values.remember(found);
    return found;
}

/// `shaped` is any value of the shape that a number gets.
AIFV_ALWAYS_INLINE value apply_rule(const value_rule& rule, symbol_reader& in, value_memory& values,
                                    const slot& at, const column& of, const value& follower,
                                    value shaped) {
    static constexpr value zero = 0;
    // Addresses, not values: loading the follower each time would chain every variable to the last.
    const std::array<const value*, 5> sources{&of.recent(rule.back), &(&at - rule.back)->last,
                                              &follower, &values.previous, &zero};
    const auto sign = static_cast<std::uint64_t>(std::int64_t{rule.sign});
    const value sum = *sources[static_cast<std::size_t>(rule.from)] +
                      (((rule.offset + in.take_raw(rule.raw_bits)) ^ sign) - sign);
    const std::uint64_t reshaped =
        static_cast<std::uint64_t>(std::int64_t{rule.is_number}) & ~number_mask;
    require((shaped & reshaped) != ~number_mask, "a word is used as a number");
    const value found = sum ^ ((sum ^ shaped) & reshaped);
    if (rule.memorable)
        values.remember(found);
    return found;
}

} // namespace

template <bool Tallies>
AIFV_ALWAYS_INLINE std::size_t log_decoder::decode_pieces(symbol_reader& in, lz_history& history,
                                                          std::uint64_t pieces,
                                                          std::span<std::uint8_t> block) {
    habit_reader from{Tallies ? in : in.without_tally()};
    value_memory& values = state_.values;
    std::uint8_t* out = block.data();
    std::uint8_t* const end = out + block.size();
    const auto put_literals = [&](const std::uint8_t* text, std::size_t size) {
        copy_with_overrun(out, text, size);
        out += size;
    };
    const auto put_value = [&](value of) {
        const layout kind = layouts_[shape_index_of(of)];
        if (kind != layout::word)
            return render_number(out, number_of(of), values.shapes[shape_index_of(of)], kind);
        std::memcpy(out, values.words.data() + word_offset(of), max_word_size);
        return out + word_size(of);
    };

    for (; pieces > 0; --pieces) {
        skeleton_dictionary& dictionary = state_.dictionary;
        const skeleton_id id = take_skeleton(from, dictionary, history);
        const skeleton& form = dictionary.skeletons[id];
        const std::uint8_t* text = history.text.data() + form.text;
        const std::uint8_t* const text_end = text + form.size - 1;
        column* const columns = dictionary.columns.data();
        values.prepare_to_remember(form.slots);
        // Copies overrun, so a piece that might come near the end of the block is built aside.
        const std::size_t most = form.size + form.slots * std::size_t{max_word_size} + slack;
        std::uint8_t* const piece = out;
        const bool aside = most > static_cast<std::size_t>(end - out);
        if (aside) [[unlikely]]
            out = aside_.prepare(most);
        for (slot& at : std::span(dictionary.slots.data() + form.first_slot, form.slots)) {
            const std::size_t literals = at.literals;
            put_literals(text, literals);
            text += literals + 1;
            const habit usual = at.usual;
            const bool kept = usual.settled() && from.next_habit_is_kept();
            if (kept && usual == constant_habit) {
                if (at.text_size != 0) {
                    std::memcpy(out, at.text.data(), at.text.size());
                    out += at.text_size;
                    continue;
                }
            } else {
                column& of = columns[at.column];
                const context_choice contexts = contexts_for(usual, of);
                unsigned coded =
                    kept ? usual.symbol() : from.in.take(contexts.optional, contexts.shared);
                value shaped = of.latest;
                if (coded == value_symbol::reshape) [[unlikely]] {
                    from.in.resume_after(take_shape(from.in, values));
                    const unsigned index = values.recent_shapes[0];
                    layouts_[index] = layout_of(values.shapes[index]);
                    shaped = make_value(index, 0);
                    coded = from.in.take(contexts.optional, contexts.shared);
                    require(coded >= value_symbol::plain, "no number follows a shape");
                }
                value& follower = values.follower(of);
                const value_rule& rule = value_rules[coded];
                const value found =
                    rule.from == value_rule::source::special
                        ? take_special(from.in, values, coded)
                        : apply_rule(rule, from.in, values, at, of, follower, shaped);
                note_value(dictionary, values, at, of, follower, found, coded);
                at.text_size = 0;
            }
            std::uint8_t* const first = std::exchange(out, put_value(at.last));
            if (at.usual == constant_habit && out - first <= std::ssize(at.text)) {
                std::memcpy(at.text.data(), first, at.text.size());
                at.text_size = static_cast<std::uint8_t>(out - first);
            }
        }
        put_literals(text, static_cast<std::size_t>(text_end - text));
        if (aside) [[unlikely]] {
            require(out - aside_.data() <= end - piece, "a block is longer than it may be");
            out = std::copy(aside_.data(), out, piece);
        }
        state_.evict_if_full(history);
    }
    require(from.run == 0 || from.run > 1ULL << 32, "a run of habits outlasts its block");
    in = from.in;
    return static_cast<std::size_t>(out - block.data());
}

std::size_t log_decoder::decode(symbol_reader& in, lz_history& history, std::uint64_t pieces,
                                std::span<std::uint8_t> block) {
    if (in.tallies())
        return decode_pieces<true>(in, history, pieces, block);
    return run_for_cpu([&] { return decode_pieces<false>(in, history, pieces, block); });
}

} // namespace aifv::detail
