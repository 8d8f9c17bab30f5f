// The log model's decoder. For each piece it reads the name of a skeleton, and then goes through
// that skeleton's slots.
//
// Most slots keep their value from piece to piece. So the piece is not built from its skeleton, but
// from the last piece that had the same one: a slot that keeps its value only lengthens the stretch
// that is next to be copied, which takes a few additions. For the others, one table look-up gives
// the symbol and another the terms of the value, with no branch between them, and the digits are
// made eight at a time in a register. The readers are local copies, so they stay in registers too.
//
// Bounds are checked once a piece: one that might come near the end of the block is built aside.

#include "model/log/log_decoder.hpp"

#include "model/log/render.hpp"
#include "model/log/value_rules.hpp"

namespace aifv::detail {
namespace {

/// Blocks up to this size go to log_decoder::kept_blocks_, which starts anew beyond the next.
constexpr std::size_t most_kept_block = std::size_t{64} << 10;
constexpr std::size_t most_kept_data = std::size_t{128} << 10;

constexpr habit no_habit{max_alphabet, 0};

/// The counterpart of habit_writer.
struct habit_reader {
    symbol_reader in;
    /// Zero if the next run is still to be read, else one more than the habits left in this one.
    std::uint64_t run = 0;

    AIFV_ALWAYS_INLINE bool next_habit_is_kept() {
        if (run == 0) [[unlikely]] {
            const unsigned symbol = in.take(context::run);
            run = symbol == 0 ? ~std::uint64_t{0} : 1 + in.take_number(count_buckets, symbol - 1);
        }
        return --run != 0;
    }
};

/// Puts the shape at the front of the recent ones.
AIFV_NEVER_INLINE symbol_reader take_shape(symbol_reader in, log_state& state) {
    value_memory& values = state.values;
    if (const unsigned symbol = in.take(context::shape); symbol != 0) {
        const std::uint64_t rank = in.take_number(count_buckets, symbol - 1);
        require(rank < values.recent_shapes.size(), "a shape does not exist");
        promote(values.recent_shapes, static_cast<std::size_t>(rank));
        return in;
    }
    const auto groups = static_cast<unsigned>(in.take_raw(3));
    require(groups <= max_groups && values.recent_shapes.size() < word_shape,
            "too many groups or shapes");
    const auto fresh = static_cast<shape>(in.take_raw(8 + 6 * groups));
    require(is_valid(fresh, groups, state.version), "a shape is not valid");
    values.add_shape(fresh);
    return in;
}

AIFV_NEVER_INLINE symbol_reader take_recipe(symbol_reader in, recipe& taken, std::size_t columns) {
    const std::uint64_t kind = in.take_raw(recipe::form_bits);
    const std::uint64_t source = in.take_raw(recipe::source_bits);
    const int exponent =
        static_cast<int>(in.take_raw(recipe::exponent_bits)) - recipe::max_exponent;
    const auto unit_bits = static_cast<unsigned>(in.take_raw(recipe::unit_width_bits));
    const std::uint64_t unit = (std::uint64_t{1} << unit_bits) + in.take_raw(unit_bits);
    require((kind != static_cast<unsigned>(recipe::form::after) ||
             source <= recipe::most_pieces_back) &&
                source < columns && exponent <= recipe::max_exponent,
            "a recipe is not valid");
    taken = {static_cast<std::uint32_t>(unit), static_cast<column_id>(source),
             static_cast<recipe::form>(kind), static_cast<std::int8_t>(exponent)};
    return in;
}

} // namespace

class log_decoder::pieces_reader {
public:
    pieces_reader(log_decoder& owner, symbol_reader in, sources from)
        : owner_(owner), state_(owner.state_), sources_(from), habits_{in} {
        const bool is_first = state_.version == format_version::one;
        column_habit_ = is_first ? no_habit : column_habit;
        rules_ = is_first ? value_rules<format_version::one>.data()
                          : value_rules<format_version::two>.data();
        contexts_ = is_first ? context_for_habit<format_version::one>.data()
                             : context_for_habit<format_version::two>.data();
    }

    /// `kept` bytes before `block` are the end of the data so far. Returns the block's size.
    AIFV_ALWAYS_INLINE std::size_t read(std::uint64_t pieces, std::span<std::uint8_t> block,
                                        std::size_t kept) {
        std::uint8_t* const window = block.data() - kept;
        const auto window_start = static_cast<std::uint32_t>(owner_.produced_ - kept + 1);
        std::uint8_t* out = block.data();
        std::uint8_t* const end = out + block.size();
        for (; pieces > 0; --pieces) {
            skeleton& form = state_.dictionary.skeletons[take_skeleton()];
            // Copies read beyond their end too.
            const bool at_hand = form.last_piece >= window_start && end - out >= 32;
            const std::uint8_t* const last =
                at_hand ? window + (form.last_piece - window_start) : nullptr;
            form.last_piece = window_start + static_cast<std::uint32_t>(out - window);
            const std::size_t most = form.size + form.slots * std::size_t{max_word_size} + slack;
            const bool aside = most > static_cast<std::size_t>(end - out);
            std::uint8_t* const piece = aside ? owner_.aside_.prepare(most) : out;
            const auto size = static_cast<std::size_t>(take_piece(form, last, piece) - piece);
            if (aside) [[unlikely]] {
                require(size <= static_cast<std::size_t>(end - out),
                        "a block is longer than it may be");
                std::memcpy(out, piece, size);
            }
            out += size;
            if (state_.dictionary.full()) [[unlikely]]
                state_.evict(sources_.history);
        }
        require(habits_.run == 0 || habits_.run > std::uint64_t{1} << 32,
                "a run of habits outlasts its block");
        return static_cast<std::size_t>(out - block.data());
    }

    [[nodiscard]] const symbol_reader& symbols() const { return habits_.in; }

private:
    AIFV_ALWAYS_INLINE skeleton_id take_skeleton() {
        namespace symbol = skeleton_symbol;
        skeleton_dictionary& dictionary = state_.dictionary;
        symbol_reader& in = habits_.in;
        const habit usual = dictionary.last().usual;
        const unsigned coded = usual.settled() && habits_.next_habit_is_kept()
                                   ? usual.symbol()
                                   : in.take(dictionary.contexts_for_next());
        skeleton_id id = 0;
        if (coded < symbol::fresh) {
            id = coded == symbol::expected
                     ? dictionary.expected()
                     : dictionary.last().successors[coded - symbol::successor];
        } else if (coded == symbol::fresh) {
            id = dictionary.add(sources_.history,
                                sources_.words.next_skeleton(in, sources_.history, state_.version));
        } else if (coded < symbol::by_age) {
            const std::uint64_t rank = in.take_number(rank_buckets, coded - symbol::recent);
            require(rank < dictionary.recent.size(), "a skeleton does not exist");
            promote(dictionary.recent, static_cast<std::size_t>(rank));
            id = dictionary.recent[0];
        } else {
            const std::uint64_t age = in.take_number(count_buckets, coded - symbol::by_age);
            require(age < dictionary.skeletons.size(), "a skeleton does not exist");
            id = static_cast<skeleton_id>(dictionary.skeletons.size() - 1 - age);
            dictionary.push_recent(id);
        }
        require(id != 0, "a skeleton does not exist");
        dictionary.note(id, coded);
        return id;
    }

    /// `last` is the skeleton's last piece, or null. Returns the end of the new one.
    AIFV_ALWAYS_INLINE std::uint8_t* take_piece(const skeleton& form, const std::uint8_t* last,
                                                std::uint8_t* out) {
        const habit copied = last != nullptr ? constant_habit : no_habit;
        const std::uint8_t* from =
            last != nullptr ? last : sources_.history.text.data() + form.text;
        column* const columns = state_.dictionary.columns.data();
        std::size_t stretch = 0;
        slot* at = state_.dictionary.slots.data() + form.first_slot;
        for (std::uint32_t index = form.first_slot, end = index + form.slots; index != end;
             ++index, ++at) {
            stretch += at->literals;
            if (at->usual == copied && habits_.run > 1) {
                --habits_.run;
                stretch += at->size;
                continue;
            }
            copy_with_overrun(out, from, stretch);
            out += stretch;
            from += std::exchange(stretch, 0) + (last != nullptr ? at->size : 1);
            const bool kept = at->usual.settled() && habits_.next_habit_is_kept();
            value found = at->last;
            if (kept && at->usual == column_habit_)
                found = log_state::follow_column(columns, *at);
            else if (!kept || at->usual != constant_habit)
                found = take_value(columns, *at, index, kept);
            std::uint8_t* const after = put_value(out, found);
            at->size = static_cast<std::uint16_t>(after - std::exchange(out, after));
        }
        stretch += form.tail;
        copy_with_overrun(out, from, stretch);
        return out + stretch;
    }

    AIFV_ALWAYS_INLINE std::uint8_t* put_value(std::uint8_t* out, value of) const {
        const number_format& format = state_.values.format(of);
        if (format.kind != layout::word)
            return render_number(out, number_of(of), format);
        std::memcpy(out, sources_.words.words().data() + word_offset(of), max_word_size);
        return out + word_size(of);
    }

    AIFV_ALWAYS_INLINE value take_value(column* columns, slot& at, std::uint32_t index, bool kept) {
        using source = value_rule::source;
        symbol_reader& in = habits_.in;
        column& of = columns[at.column];
        unsigned coded = kept ? at.usual.symbol() : in.take(contexts_for(at, of, contexts_));
        value shaped = of.latest;
        std::uint64_t unit = of.recipe.unit;
        value found = 0;
        if (rules_[coded].from == source::special) [[unlikely]]
            coded = take_special(at, of, coded, shaped, unit, found);

        value computed = 0;
        const forecast ahead = state_.foresee(columns, at, of, computed);
        const value_rule& rule = rules_[coded];
        if (rule.from != source::special) [[likely]] {
            static constexpr value zero = 0;
            const std::array<const value*, 5> sources{
                &of.recent(rule.back), &(&at - rule.back)->last, ahead.follower, ahead.base, &zero};
            const auto sign = static_cast<std::uint64_t>(std::int64_t{rule.sign});
            const value sum = *sources[static_cast<std::size_t>(rule.from)] +
                              ((((rule.amount + in.take_raw(rule.raw_bits)) * unit) ^ sign) - sign);
            const std::uint64_t reshaped =
                static_cast<std::uint64_t>(std::int64_t{rule.is_number}) & ~number_mask;
            require((shaped & reshaped) != ~number_mask, "a word is used as a number");
            found = sum ^ ((sum ^ shaped) & reshaped);
            if (rule.memorable)
                state_.values.remember(found);
        }
        state_.note_value(columns, at, index, of, *ahead.follower, found, coded, rule.moved);
        return found;
    }

    /// For the symbols that have no rule. Some only prepare for another, which it then returns.
    AIFV_ALWAYS_INLINE unsigned take_special(slot& at, column& of, unsigned coded, value& shaped,
                                             std::uint64_t& unit, value& found) {
        using namespace value_symbol;
        symbol_reader& in = habits_.in;
        value_memory& values = state_.values;
        const auto is_number = [&] { return rules_[coded].is_number != 0; };
        if (coded == value_symbol::recipe) {
            in.resume_after(take_recipe(in, of.recipe, state_.dictionary.columns.size()));
            unit = of.recipe.unit;
            coded = in.take(contexts_for(at, of, contexts_));
            require(coded != value_symbol::recipe, "a recipe follows a recipe");
        }
        if (coded == reshape) {
            in.resume_after(take_shape(in, state_));
            shaped = make_value(values.recent_shapes[0], 0);
            unit = 1;
            coded = in.take(contexts_for(at, of, contexts_));
            require(is_number(), "no number follows a shape");
        } else if (coded == word) {
            values.remember(found = sources_.words.next_word(in, state_.version));
        } else if (coded >= remembered && coded < total) {
            const std::uint64_t age = in.take_number(count_buckets, coded - remembered);
            require(age < values.remembered.size(), "a remembered value does not exist");
            found = values.remembered
                        .data()[(values.remembered_count - 1 - age) % value_memory::max_remembered];
            values.remember(found);
        } else if (coded == total && !is_number()) {
            require(shape_index_of(at.last) != word_shape, "a word is used as a number");
            found = running_total(at);
        }
        return coded;
    }

    log_decoder& owner_;
    log_state& state_;
    sources sources_;
    habit_reader habits_;
    habit column_habit_ = column_habit;
    const value_rule* rules_;
    const std::uint8_t* contexts_;
};

void log_decoder::reset(format_version version) {
    state_.clear(version);
    kept_blocks_.clear();
    produced_ = 0;
}

byte_view log_decoder::decode(symbol_reader& in, sources from, std::uint64_t pieces,
                              std::span<std::uint8_t> room) {
    const bool is_kept = room.size() <= most_kept_block;
    if (!is_kept || kept_blocks_.size() > most_kept_data)
        kept_blocks_.clear();
    if (is_kept)
        room = {kept_blocks_.prepare(room.size()), room.size()};
    const auto read_with = [&](symbol_reader start) AIFV_INLINED_LAMBDA {
        pieces_reader reader(*this, start, from);
        const std::size_t size = reader.read(pieces, room, kept_blocks_.size());
        in.resume_after(reader.symbols());
        return size;
    };
    const std::size_t size =
        in.tallies() ? read_with(in) : run_for_cpu([&] { return read_with(in.without_tally()); });
    require(from.words.is_used_up(), "a new skeleton or word is not used");
    if (is_kept)
        kept_blocks_.extend(size);
    produced_ += static_cast<std::uint32_t>(size);
    return room.first(size);
}

} // namespace aifv::detail
