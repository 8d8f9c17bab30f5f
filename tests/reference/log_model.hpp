#pragma once

// log-model.md.

#include "reference/catalogue.hpp"
#include "reference/text.hpp"
#include "reference/values.hpp"

#include <deque>

namespace reference {

class log_model {
public:
    [[nodiscard]] u64 pool_size() const { return spellings_.pool_size(); }

    std::string read_block(symbol_block& block, text_model& text) {
        if (block.v1)
            block.read_pairs();
        else
            read_news(block, text);
        block.start_lane(0);
        std::string data;
        run_.reset();
        for (u64 pieces = block.read_count(); pieces > 0; --pieces) {
            const skeleton& named = known_.skeletons[name_skeleton(block, text)];
            u64 slot_index = named.first_slot;
            for (const char byte : named.text.substr(0, named.text.size() - 1))
                data += byte == '0' ? spellings_.text_of(read_value(block, text, slot_index++))
                                    : std::string(1, byte);
            must(data.size() <= 4 << 20, "too much data");
            if (known_.is_full()) {
                known_ = {
                    .columns = {known_.columns[0]}, .lately = {}, .expected = {}, .families = {}};
                if (block.v1)
                    text.forget_lists();
                block.used.insert("eviction");
            }
        }
        must(!run_ || run_ == endless, "a run is left open");
        must(new_skeletons_.empty() && new_words_.empty(), "news is left over");
        return data;
    }

private:
    static constexpr u64 endless = ~u64{0};
    static constexpr u64 word_shape = 1023;
    static constexpr u64 numbers = u64{1} << 54;

    /// Where the symbols for numbers lie.
    struct number_symbols {
        family buckets;
        u64 plain;
        u64 difference;
        u64 range;

        explicit number_symbols(const symbol_block& block)
            : buckets{3, block.v1 ? 0U : 1U}, plain(block.v1   ? 38
                                                    : block.v3 ? 65
                                                               : 40),
              difference(plain + (block.v1 ? 59 : 110)), range(block.v1 ? 41 : 74) {}
        [[nodiscard]] u64 bucket_of(u64 s) const {
            return s < difference ? s - plain : (s - difference) % range;
        }
        [[nodiscard]] bool is_below(u64 s, u64 binary_digits) const {
            return bucket_of(s) < 8 + ((binary_digits - 3) << buckets.s);
        }
    };

    template <class Item>
    static Item take_first(std::deque<Item>& items) {
        Item first = items.at(0);
        items.pop_front();
        return first;
    }

    void read_news(symbol_block& block, text_model& text) {
        u64 ones = 0;
        while (ones < 3 && block.in.bits(1) == 1)
            ++ones;
        block.note("news", ones, {0, 1, 2, 3});
        u64 skeletons = ones == 2 ? 1 : 0;
        u64 words = ones == 1 ? 1 : 0;
        if (ones == 3) {
            block.read_pairs(true);
            skeletons = block.in.gamma();
            words = block.in.gamma();
        }
        if (skeletons + words != 0) {
            block.start_lane(1);
            for (; skeletons > 0; --skeletons)
                new_skeletons_.push_back(text.read_skeleton(block));
            for (; words > 0; --words)
                new_words_.push_back(spellings_.read_word(block, text));
            block.in.close_lane(block.trees[1]);
        }
        if (ones == 3)
            block.read_pairs(false);
    }

    bool is_kept(symbol_block& block, const habit& usual) {
        if (!usual.settled())
            return false;
        if (!run_) {
            const u64 s = block.read({context::run});
            block.note("run", s, {0, 1});
            run_ = s == 0 ? endless : block.in.bucket(count_family, s - 1);
        }
        if (*run_ == 0)
            run_.reset();
        else if (*run_ != endless)
            --*run_;
        return run_.has_value();
    }

    [[nodiscard]] u64 skeleton_class(const skeleton& last, u64 e) const {
        if (last.successors[0] == 0)
            return known_.was_fresh ? 1 : 0;
        u64 a = e != 0 ? 2 : 3;
        if (e == last.successors[0])
            a = 1;
        if (last.usual.symbol >= skeleton_symbol::fresh)
            return 4 * a + 2;
        if (last.usual.streak > 1)
            return 4 * a + 3;
        return 4 * a + (last.usual.symbol == skeleton_symbol::expected ? 0 : 1);
    }

    u64 name_skeleton(symbol_block& block, text_model& text) {
        using namespace skeleton_symbol;
        const u64 last_number = known_.trail % 65536;
        const skeleton before = known_.skeletons[last_number];
        u64& e = known_.expected[mix(known_.trail << (block.v1 ? 16 : 0)) >> 52];
        const u64 s = is_kept(block, before.usual)
                          ? before.usual.symbol
                          : block.read({before.own.number,
                                        context::skeleton_after + skeleton_class(before, e),
                                        context::skeleton});
        block.note("skeleton", s, {expected, successor, fresh, recent, by_age});
        u64 named = e;
        if (s >= recent && s < by_age) {
            put_in_front(known_.lately, block.in.bucket(rank_family, s - recent));
            named = known_.lately[0];
        } else if (s >= fresh) {
            named =
                s == fresh
                    ? known_.add(block.v1 ? text.read_skeleton(block) : take_first(new_skeletons_))
                    : known_.skeletons.size() - 1 - block.in.bucket(count_family, s - by_age);
            known_.lately.insert(known_.lately.begin(), named);
            known_.lately.resize(std::min<u64>(known_.lately.size(), 1024));
        } else if (s >= successor) {
            named = before.successors[s - successor];
        }
        must(named != 0 && named < known_.skeletons.size(), "no such skeleton");

        skeleton& last = known_.skeletons[last_number];
        if (!block.v1 && last_number != 0 && !last.usual.settled())
            last.own.count(24, known_.for_skeletons, context::for_slots);
        last.usual.see(s);
        last.successors.erase(std::find(last.successors.begin(), last.successors.end() - 1, named));
        last.successors.insert(last.successors.begin(), named);
        e = named;
        known_.trail = (known_.trail << 16) + named;
        known_.was_fresh = s == fresh;
        return named;
    }

    static u64 class_of(const habit& usual, const number_symbols& layout) {
        using namespace value_symbol;
        const u64 s = usual.symbol;
        if (usual.settled())
            return 15;
        if (s <= follower)
            return s <= same_in_slot && usual.streak > 0 ? 12 + s : s;
        const std::map<u64, u64> from{{recent, 4}, {echo, 5}, {reshape, 14}, {word, 3}};
        if (s < layout.plain)
            return std::prev(from.upper_bound(s))->second;
        if (s < layout.difference)
            return layout.is_below(s, 7) ? 6 : 7;
        return 8 + static_cast<u64>(
                       std::ranges::count_if(std::array<u64, 3>{3, 8, 13}, [&](u64 digits) {
                           return !layout.is_below(s, digits);
                       }));
    }

    void read_recipe(symbol_block& block, column& home) {
        recipe& into = home.recipe;
        into.form = block.in.raw(2);
        into.source = block.in.raw(15);
        into.exponent = static_cast<int>(block.in.raw(5)) - 9;
        const u64 w = block.in.raw(5);
        into.unit = (u64{1} << w) + block.in.raw(w);
        if (block.v3 && block.in.raw(1) == 1 && !home.ranking && known_.rankings < 127) {
            ++known_.rankings;
            home.ranking.emplace();
        }
        must(into.source < known_.columns.size() && into.exponent <= 9 &&
                 (into.form != recipe::after || into.source <= 3),
             "a bad recipe");
        block.note("form", into.form, {0, 1, 2, 3});
        block.note("unit", into.unit, {1, 2});
        block.note("exponent", static_cast<u64>(into.exponent) + 9, {0, 9, 10});
    }

    [[nodiscard]] u64 scaled_source(const recipe& of) const {
        u64 number = known_.columns[of.source].recent[0] % numbers;
        for (int power = 0; power < std::abs(of.exponent); ++power)
            number = of.exponent > 0 ? number * 10 : number / 10;
        return number;
    }

    /// The follower, and the second one.
    std::array<u64, 2>& followers_of(bool v3, u64 number) {
        const column& home = known_.columns[number];
        u64 key =
            known_.columns[home.recipe.form == recipe::keyed ? home.recipe.source : 0].recent[0];
        if (home.recipe.form == recipe::after)
            key = (known_.trail >> 16 * home.recipe.source) % 65536;
        if (v3 && home.recipe.form >= recipe::keyed)
            return keyed_followers_[mix(key + (number << 38)) >> 50];
        return followers_[mix(key + (home.family << 38)) >> 51];
    }

    u64 read_number(symbol_block& block, u64 s, const slot& at, std::optional<u64> new_shape) {
        const number_symbols layout(block);
        const column& home = known_.columns[at.column];
        const u64 amount = block.in.bucket(layout.buckets, layout.bucket_of(s));
        u64 number = amount * (new_shape ? 1 : home.recipe.unit);
        if (s >= layout.difference) {
            const u64 range = (s - layout.difference) / layout.range;
            block.note("difference", range, {0, 1, 2, 3, 4, 5});
            const u64 base = home.recipe.form >= recipe::keyed
                                 ? followers_of(block.v3, at.column)[0]
                                 : scaled_source(home.recipe) +
                                       (home.recipe.form == recipe::offset ? at.offset : 0);
            number = std::array{home.recent[0], at.last, base}[range / 2] +
                     (range % 2 == 0 ? number : 0 - number);
        } else {
            block.used.insert("plain");
        }
        const u64 shape = new_shape.value_or(home.recent[0] / numbers);
        must(shape != word_shape, "a word as a number");
        const u64 value = shape * numbers + number % numbers;
        if (amount >= 512)
            remembered_.push_back(value);
        return value;
    }

    u64 read_reference(symbol_block& block, text_model& text, u64 s, u64 index) {
        using namespace value_symbol;
        block.note("value", s,
                   {same_in_column, same_in_slot, follower, recent, echo, word, remembered, total,
                    second_follower, ranked});
        const slot& at = known_.slots[index];
        column& home = known_.columns[at.column];
        if (s <= follower)
            return std::array{home.recent[0], at.last, followers_of(block.v3, at.column)[0]}[s];
        if (s == second_follower) {
            must(home.recipe.form >= recipe::keyed, "a second follower without a key");
            return followers_of(true, at.column)[1];
        }
        if (s >= ranked) {
            put_in_front(home.ranking.value(), block.in.bucket(rank_family, s - ranked));
            return home.ranking.value()[0];
        }
        if (s < reshape)
            return s < echo ? home.recent[s - 2] : known_.slots[index - (s - 9)].last;
        if (s == total) {
            must(at.last / numbers != word_shape, "a word as a number");
            return at.last / numbers * numbers + (at.last + known_.slots[index - 1].last) % numbers;
        }
        if (s == word)
            return remembered_.emplace_back(block.v1 ? spellings_.read_word(block, text)
                                                     : take_first(new_words_));
        const u64 value =
            remembered_.at(remembered_.size() - 1 - block.in.bucket(count_family, s - remembered));
        return remembered_.emplace_back(value);
    }

    void learn(const symbol_block& block, u64 index, u64 s, u64 value) {
        const bool v1 = block.v1;
        slot& at = known_.slots[index];
        column& home = known_.columns[at.column];
        if (!at.usual.settled() && home.own.counted < 16)
            home.own.count(16, known_.for_columns, v1 ? 320 : u64{context::text_after_word});
        else if (!at.usual.settled() && home.last_slot != index && !v1)
            at.own.count(24, known_.for_slots, context::end);
        if (home.recipe.form == recipe::offset)
            at.offset = value - scaled_source(home.recipe);
        if (auto& followers = followers_of(block.v3, at.column); followers[0] != value)
            followers = {value, followers[0]};
        if (home.ranking && (s >= number_symbols(block).plain ||
                             (s >= value_symbol::word && s < value_symbol::total))) {
            home.ranking->insert(home.ranking->begin(), value);
            home.ranking->resize(std::min<u64>(home.ranking->size(), 4096));
        }
        if (!v1 && s >= value_symbol::recent && s < value_symbol::echo) {
            put_in_front(home.recent, s - 2);
        } else if (value != home.recent[0]) {
            home.recent.pop_back();
            home.recent.insert(home.recent.begin(), value);
        }
        known_.columns[0].recent[0] = at.last = value;
        home.last_slot = index;
        at.usual.see(s);
    }

    u64 read_value(symbol_block& block, text_model& text, u64 index) {
        const number_symbols layout(block);
        slot& at = known_.slots[index];
        column& home = known_.columns[at.column];
        std::vector<u64> contexts{context::value + class_of(at.usual, layout)};
        if (!at.usual.settled() && home.own.number != context::none)
            contexts.insert(contexts.begin(), {at.own.number, home.own.number});
        const bool kept = is_kept(block, at.usual);
        u64 s = kept ? at.usual.symbol : block.read(contexts);
        if (kept && s == value_symbol::same_in_slot)
            return at.last;
        if (kept && s == value_symbol::same_in_column && !block.v1) {
            block.used.insert("column kept");
            return known_.columns[0].recent[0] = at.last = home.recent[0];
        }
        if (s == value_symbol::recipe && !block.v1) {
            read_recipe(block, home);
            s = block.read(contexts);
            must(s != value_symbol::recipe, "a recipe after a recipe");
        }
        std::optional<u64> shape;
        if (s == value_symbol::reshape) {
            shape = spellings_.read_shape(block);
            s = block.read(contexts);
            must(s >= layout.plain, "no number after a shape");
        }
        const u64 value = s >= layout.plain ? read_number(block, s, at, shape)
                                            : read_reference(block, text, s, index);
        learn(block, index, s, value);
        return value;
    }

    catalogue known_;
    spellings spellings_;
    std::deque<std::string> new_skeletons_;
    std::deque<u64> new_words_;
    std::vector<u64> remembered_;
    std::map<u64, std::array<u64, 2>> followers_;
    std::map<u64, std::array<u64, 2>> keyed_followers_;
    std::optional<u64> run_;
};

} // namespace reference
