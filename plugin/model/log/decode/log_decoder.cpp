// The log model's decoder. For each piece it reads the name of a skeleton, and then goes through
// that skeleton's slots.
//
// Most slots keep their value from piece to piece. So the piece is not built from its skeleton, but
// from the last piece that had the same one. The stretches between the slots that have changed
// are copied, and new digits are made eight at a time in a register. A value is written as soon as
// it is read: a second loop would mispredict the same branches once more.
//
// Bounds are checked once a piece: one that might come near the end of the block is built aside.

#include "model/log/decode/log_decoder.hpp"

#include "model/log/decode/number_rules.hpp"
#include "model/log/decode/render.hpp"

namespace aifv::detail {
namespace {

/// Small blocks are decoded into log_decoder::kept_blocks_. These are the most for one block, and
/// the size at which that buffer starts anew.
constexpr std::size_t most_kept_block = std::size_t{128} << 10;
constexpr std::size_t most_kept_data = std::size_t{128} << 10;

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

AIFV_NEVER_INLINE symbol_reader take_recipe(symbol_reader in, log_state& state, column& of) {
    const std::uint64_t kind = in.take_raw(recipe::form_bits);
    const std::uint64_t source = in.take_raw(recipe::source_bits);
    const int exponent =
        static_cast<int>(in.take_raw(recipe::exponent_bits)) - recipe::max_exponent;
    const auto unit_bits = static_cast<unsigned>(in.take_raw(recipe::unit_width_bits));
    const std::uint64_t unit = (std::uint64_t{1} << unit_bits) + in.take_raw(unit_bits);
    const bool ranks = feature::rankings.is_in(state.version) && in.take_raw(1) != 0;
    require((kind != static_cast<unsigned>(recipe::form::after) ||
             source <= recipe::most_pieces_back) &&
                source < state.catalogue.columns.size() && exponent <= recipe::max_exponent,
            "a recipe is not valid");
    state.adopt(of, {static_cast<std::uint32_t>(unit), static_cast<column_id>(source),
                     static_cast<recipe::form>(kind), static_cast<std::int8_t>(exponent), ranks});
    return in;
}

} // namespace

template <format_version Version>
class log_decoder::pieces_reader {
public:
    pieces_reader(log_decoder& owner, symbol_reader in, sources from)
        : owner_(owner), state_(owner.state_), sources_(from), habits_{in} {}

    /// `kept` bytes before `block` are the end of the data so far. Returns the block's size.
    AIFV_ALWAYS_INLINE std::size_t read(std::uint64_t pieces, std::span<std::uint8_t> block,
                                        std::size_t kept) {
        std::uint8_t* const window = block.data() - kept;
        const auto window_start = static_cast<std::uint32_t>(owner_.produced_ - kept + 1);
        std::uint8_t* out = block.data();
        std::uint8_t* const end = out + block.size();
        for (; pieces > 0; --pieces) {
            const skeleton_id id = take_skeleton();
            const skeleton& form = state_.catalogue.skeletons[id];
            // The last piece can serve if it is still in memory, and if a copy, which reads up to
            // 32 bytes beyond its end, would stay inside the block.
            const bool in_window = form.last_piece >= window_start && end - out >= 32;
            const std::uint8_t* const last =
                in_window ? window + (form.last_piece - window_start) : nullptr;
            state_.catalogue.place_piece(id,
                                         window_start + static_cast<std::uint32_t>(out - window));
            const std::size_t most = form.size + form.slots * std::size_t{max_phrase_size} + slack;
            const bool aside = most > static_cast<std::size_t>(end - out);
            std::uint8_t* const piece = aside ? owner_.aside_.prepare(most) : out;
            // The history stays in place meanwhile: only version 1 reads words in the middle of a
            // piece, and it has no phrases to add.
            const auto size = static_cast<std::size_t>(
                (last != nullptr
                     ? take_piece<true>(form, last, piece)
                     : take_piece<false>(form, sources_.history.text.data() + form.text, piece)) -
                piece);
            if (aside) [[unlikely]] {
                require(size <= static_cast<std::size_t>(end - out),
                        "a block is longer than it may be");
                std::memcpy(out, piece, size);
            }
            out += size;
            if (state_.catalogue.full()) [[unlikely]]
                state_.evict(sources_.history);
        }
        require(habits_.run == 0 || habits_.run > std::uint64_t{1} << 32,
                "a run of habits outlasts its block");
        return static_cast<std::size_t>(out - block.data());
    }

    [[nodiscard]] const symbol_reader& symbols() const { return habits_.in; }

private:
    static constexpr unsigned first_number = number_symbols_of(Version).plain;

    AIFV_ALWAYS_INLINE skeleton_id take_skeleton() {
        namespace symbol = skeleton_symbol;
        skeleton_catalogue& catalogue = state_.catalogue;
        symbol_reader& in = habits_.in;
        const habit usual = catalogue.last().usual;
        const unsigned coded = usual.settled() && habits_.next_habit_is_kept()
                                   ? usual.symbol()
                                   : in.take(catalogue.contexts_for_next());
        skeleton_id id = 0;
        if (coded < symbol::fresh) {
            id = coded == symbol::expected ? catalogue.expected()
                                           : catalogue.last().successors[coded - symbol::successor];
        } else if (coded == symbol::fresh) {
            id = catalogue.add(sources_.history,
                               sources_.words.next_skeleton(in, sources_.history, Version));
        } else if (coded < symbol::by_age) {
            const std::uint64_t rank = in.take_number(rank_buckets, coded - symbol::recent);
            require(rank < catalogue.recent.size(), "a skeleton does not exist");
            promote(catalogue.recent, static_cast<std::size_t>(rank));
            id = catalogue.recent[0];
        } else {
            const std::uint64_t age = in.take_number(count_buckets, coded - symbol::by_age);
            require(age < catalogue.skeletons.size(), "a skeleton does not exist");
            id = static_cast<skeleton_id>(catalogue.skeletons.size() - 1 - age);
            catalogue.push_recent(id);
        }
        require(id != 0, "a skeleton does not exist");
        catalogue.note(id, coded);
        return id;
    }

    /// Builds a piece `from` the skeleton's last one if that is at hand, or else from the skeleton
    /// itself. Returns the end of the piece.
    template <bool HasLast>
    AIFV_ALWAYS_INLINE std::uint8_t* take_piece(const skeleton& form, const std::uint8_t* from,
                                                std::uint8_t* out) {
        column* const columns = state_.catalogue.columns.data();
        std::size_t stretch = 0; // what is still to be copied
        slot* at = state_.catalogue.slots.data() + form.first_slot;
        for (slot* const end = at + form.slots; at != end; ++at) {
            stretch += at->literals;
            const habit usual = at->usual;
            if (HasLast && usual == constant_habit && habits_.run > 1) {
                --habits_.run;
                stretch += at->size;
                continue;
            }
            const value before = at->last;
            if (!usual.settled() || !habits_.next_habit_is_kept())
                take_value<false>(columns, *at);
            else if (feature::column_short_cuts.is_in(Version) && usual == column_habit)
                log_state::follow_column(columns, *at);
            else if (usual != constant_habit)
                take_value<true>(columns, *at);
            if (HasLast && at->last == before) {
                stretch += at->size;
                continue;
            }
            copy_with_overrun(out, from, stretch);
            from += stretch + (HasLast ? at->size : 1U);
            std::uint8_t* const start = out + stretch;
            stretch = 0;
            out = put_value(start, at->last);
            at->size = static_cast<std::uint16_t>(out - start);
        }
        stretch += form.tail;
        copy_with_overrun(out, from, stretch);
        return out + stretch;
    }

    AIFV_ALWAYS_INLINE std::uint8_t* put_value(std::uint8_t* out, value of) const {
        const number_format& format = state_.values.format(of);
        if (format.kind != layout::word)
            return render_number(out, number_of(of), format);
        const std::uint8_t* const text = sources_.words.words().data() + word_offset(of);
        std::memcpy(out, text, max_word_size);
        if (word_size(of) > max_word_size)
            copy_with_overrun(out + max_word_size, text + max_word_size,
                              word_size(of) - max_word_size);
        return out + word_size(of);
    }

    AIFV_ALWAYS_INLINE unsigned take_symbol(const slot& at, const column& of) {
        return habits_.in.take(contexts_for(at, of, context_for_habit<Version>.data()));
    }

    template <bool IsKept>
    AIFV_ALWAYS_INLINE void take_value(column* columns, slot& at) {
        column& of = columns[at.column];
        unsigned coded = IsKept ? at.usual.symbol() : take_symbol(at, of);
        if (feature::recipes.is_in(Version) && coded == value_symbol::recipe) [[unlikely]] {
            habits_.in.resume_after(take_recipe(habits_.in, state_, of));
            coded = take_symbol(at, of);
        }
        value* const follower = state_.follower<Version>(columns, at, of);
        value found = 0;
        if (coded >= first_number) {
            require(shape_index_of(of.latest) != word_shape, "a word is used as a number");
            found = take_number(columns, at, follower, coded, of.latest, of.recipe.unit);
            log_state::push_recent(of, found);
        } else if (coded < value_symbol::recent) {
            const value* const own = coded == value_symbol::same_in_slot ? &at.last : &of.latest;
            found = *(coded == value_symbol::follower ? follower : own);
            log_state::push_recent(of, found);
        } else if (coded < value_symbol::echo && feature::column_short_cuts.is_in(Version)) {
            found = log_state::promote_recent(of, coded - value_symbol::recent + 1);
        } else {
            found = take_rarer(columns, at, follower, coded);
            log_state::push_recent(of, found);
        }
        const auto index = static_cast<std::uint32_t>(&at - state_.catalogue.slots.data());
        log_state::note_for_recipe<Version>(columns, at, of, follower, found);
        if (!IsKept)
            state_.note_symbol(at, index, of, coded);
        log_state::note_value(at, index, of, found);
    }

    /// The number gets the shape of `shaped`.
    AIFV_ALWAYS_INLINE value take_number(const column* columns, const slot& at,
                                         const value* follower, unsigned coded, value shaped,
                                         std::int64_t unit) {
        const column& of = columns[at.column];
        const number_rule& rule = number_rules<Version>[coded];
        value sum = rule.base == number_base::slot ? at.last : of.latest;
        sum &= rule.base == number_base::zero ? 0 : ~value{0};
        if (rule.base == number_base::recipe)
            sum = log_state::recipe_base(columns, at, of, follower);
        sum += (rule.amount + habits_.in.take_raw(rule.raw_bits)) *
               static_cast<value>(unit * rule.sign);
        const value found = make_value(shape_index_of(shaped), number_of(sum));
        if (rule.memorable)
            state_.values.remember(found);
        add_to_ranking(of, found);
        return found;
    }

    AIFV_ALWAYS_INLINE void add_to_ranking(const column& of, value found) {
        if (feature::rankings.is_in(Version) && of.ranking != 0)
            state_.catalogue.ranking_of(of).add(found);
    }

    /// A new shape is followed by another symbol, which takes the place of `coded`.
    AIFV_ALWAYS_INLINE value take_rarer(column* columns, const slot& at, const value* follower,
                                        unsigned& coded) {
        using namespace value_symbol;
        symbol_reader& in = habits_.in;
        value_memory& values = state_.values;
        column& of = columns[at.column];
        if (coded < reshape)
            return coded < echo ? of.recent(coded - recent + 1) : (&at - (coded - echo + 1))->last;
        if (coded >= ranked) {
            const std::uint64_t rank = in.take_number(rank_buckets, coded - ranked);
            require(of.ranking != 0 && rank < state_.catalogue.ranking_of(of).size(),
                    "a ranked value does not exist");
            return state_.catalogue.ranking_of(of).promote(static_cast<unsigned>(rank));
        }
        if (coded == second_follower) {
            require(of.recipe.has_key(), "a second follower has no key");
            return follower[1];
        }
        if (coded == reshape) {
            in.resume_after(take_shape(in, state_));
            coded = take_symbol(at, of);
            require(coded >= first_number, "no number follows a shape");
            return take_number(columns, at, follower, coded, make_value(values.recent_shapes[0], 0),
                               1);
        }
        if (coded >= total) {
            require(coded == total, "a recipe follows a recipe");
            require(shape_index_of(at.last) != word_shape, "a word is used as a number");
            return running_total(at);
        }
        value found = 0;
        if (coded == word) {
            found = sources_.words.next_word(in, sources_.history, Version);
        } else {
            const std::uint64_t age = in.take_number(count_buckets, coded - remembered);
            require(age < values.remembered.items().size(), "a remembered value does not exist");
            found = values.remembered.by_age(static_cast<std::uint32_t>(age),
                                             value_memory::max_remembered);
        }
        values.remember(found);
        add_to_ranking(of, found);
        return found;
    }

    log_decoder& owner_;
    log_state& state_;
    sources sources_;
    habit_reader habits_;
};

void log_decoder::reset(format_version version, const log_decoder* origin) {
    state_.reset(version, origin != nullptr ? &origin->state_ : nullptr);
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
    const auto read_as = [&]<format_version Version>() {
        const auto read_with = [&](symbol_reader start) AIFV_INLINED_LAMBDA {
            pieces_reader<Version> reader(*this, start, from);
            const std::size_t size = reader.read(pieces, room, kept_blocks_.size());
            in.resume_after(reader.symbols());
            return size;
        };
        if (!in.tallies())
            return run_for_cpu([&] { return read_with(in.without_tally()); });
        return read_with(in);
    };
    const std::size_t size = state_.change([&] { return with_models_of(state_.version, read_as); });
    require(from.words.is_used_up(), "a new skeleton or word is not used");
    if (is_kept)
        kept_blocks_.extend(size);
    produced_ += static_cast<std::uint32_t>(size);
    return room.first(size);
}

} // namespace aifv::detail
