#pragma once

// "The log model".

#include "reference/text.hpp"
#include "reference/values.hpp"

#include <optional>

namespace reference {

class log_model {
public:
    std::string read_block(symbol_block& block, text_model& text, u64 pieces) {
        std::string data;
        run_.reset();
        for (; pieces > 0; --pieces) {
            const skeleton& named = known_.skeletons[name_skeleton(block, text)];
            u64 slot_index = named.first_slot;
            for (const char byte : named.text.substr(0, named.text.size() - 1))
                data += byte == '0' ? spellings_.text_of(read_value(block, slot_index++))
                                    : std::string(1, byte);
            must(data.size() <= 4 << 20, "too much data");
            if (known_.skeletons.size() - 1 >= 32767 || known_.slots.size() >= 262144 ||
                known_.columns.size() - 1 >= 32767) {
                known_ = {};
                text.starts.clear();
                block.used.insert("eviction");
            }
        }
        must(!run_ || run_ == endless, "a run is left open");
        return data;
    }

private:
    struct habit {
        u64 symbol;
        u64 streak = 0;

        void see(u64 seen) {
            streak = seen == symbol ? std::min<u64>(streak + 1, 4) : 0;
            symbol = seen;
        }
    };
    struct skeleton {
        std::string text;
        u64 first_slot = 0;
        std::vector<u64> successors = std::vector<u64>(8);
        habit usual{9};
    };
    struct slot {
        u64 last = 0;
        habit usual{18};
        u64 column = 0;
    };
    struct column {
        u64 family = 0;
        u64 last_slot = 0;
        std::vector<u64> recent = std::vector<u64>(8);
        u64 context = 0;
        u64 coded = 0;
    };
    struct column_family {
        u64 key = 0;
        std::vector<u64> columns;
    };
    struct dictionary {
        std::vector<skeleton> skeletons{1};
        std::vector<slot> slots{8};
        std::vector<column> columns{1};
        std::vector<u64> recent;
        std::map<u64, u64> expected;
        std::map<u64, column_family> families;
        u64 trail = 0;
        bool was_fresh = false;
        u64 next_context = 57;
    };

    static constexpr u64 endless = ~u64{0};
    static u64 mix(u64 x) { return x * 0x9E3779B97F4A7C15; }

    bool is_kept(symbol_block& block, const habit& usual) {
        if (usual.streak < 4)
            return false;
        if (!run_) {
            const u64 s = block.read(4);
            block.note("run", s, {0, 1});
            run_ = s == 0 ? endless : block.in.bucket(count_family, s - 1);
        }
        if (*run_ == 0)
            run_.reset();
        else if (*run_ != endless)
            --*run_;
        return run_.has_value();
    }

    u64 add_skeleton(const std::string& text) {
        known_.skeletons.push_back({text, known_.slots.size()});
        const std::string padded = std::string(12, '\0') + text;
        const auto little_endian = [&](u64 first, u64 size) {
            u64 number = 0;
            for (; size > 0; --size)
                number = number * 256 + static_cast<unsigned char>(padded[first + size - 1]);
            return number;
        };
        std::map<u64, u64> slots_of_family;
        for (u64 at = text.find('0'); at != std::string::npos; at = text.find('0', at + 1)) {
            const u64 key = mix(mix(little_endian(at, 8)) >> 7 ^ little_endian(at + 8, 4) ^
                                little_endian(at + 13, 1) << 32);
            column_family& kin = known_.families[key >> 50];
            if (kin.key != key)
                kin = {key, {}};
            const u64 number = kin.columns.empty() ? known_.columns.size() : kin.columns[0];
            const u64 n = slots_of_family[number]++;
            const bool is_new = n == kin.columns.size();
            if (is_new) {
                kin.columns.push_back(known_.columns.size());
                known_.columns.push_back({number});
            }
            column& home = known_.columns[kin.columns[n]];
            slot fresh = is_new ? slot{} : known_.slots[home.last_slot];
            fresh.column = kin.columns[n];
            home.last_slot = known_.slots.size();
            known_.slots.push_back(fresh);
        }
        return known_.skeletons.size() - 1;
    }

    [[nodiscard]] u64 skeleton_context(const skeleton& last, u64 e) const {
        const u64 f = last.successors[0];
        const u64 a = e == f ? 1 : e != 0 ? 2 : 3;
        const u64 r = last.usual.symbol >= 9   ? 2
                      : last.usual.streak > 1  ? 3
                      : last.usual.symbol == 0 ? 0
                                               : 1;
        return f != 0 ? 41 + 4 * a + r : known_.was_fresh ? 42 : 41;
    }

    u64 name_skeleton(symbol_block& block, text_model& text) {
        const skeleton before = known_.skeletons[known_.trail % 65536];
        u64& e = known_.expected[mix(known_.trail << 16) >> 52];
        const u64 s = is_kept(block, before.usual) ? before.usual.symbol
                                                   : block.read(skeleton_context(before, e), 8);
        block.note("skeleton", s, {0, 1, 9, 10, 30});
        u64 named = e;
        if (s >= 10 && s <= 29) {
            put_in_front(known_.recent, block.in.bucket(rank_family, s - 10));
            named = known_.recent[0];
        } else if (s >= 9) {
            named = s == 9 ? add_skeleton(text.read_skeleton(block))
                           : known_.skeletons.size() - 1 - block.in.bucket(count_family, s - 30);
            known_.recent.insert(known_.recent.begin(), named);
            known_.recent.resize(std::min<u64>(known_.recent.size(), 1024));
        } else if (s >= 1) {
            named = before.successors[s - 1];
        }
        must(named != 0 && named < known_.skeletons.size(), "no such skeleton");

        skeleton& last = known_.skeletons[known_.trail % 65536];
        last.usual.see(s);
        last.successors.erase(std::find(last.successors.begin(), last.successors.end() - 1, named));
        last.successors.insert(last.successors.begin(), named);
        e = named;
        known_.trail = (known_.trail << 16) + named;
        known_.was_fresh = s == 9;
        return named;
    }

    static u64 class_of(const habit& usual) {
        const u64 s = usual.symbol;
        if (usual.streak == 4)
            return 15;
        if (s <= 2)
            return s <= 1 && usual.streak > 0 ? 12 + s : s;
        const std::map<u64, u64> up_to{{9, 4}, {17, 5}, {18, 14}, {37, 3}, {49, 6}, {96, 7}};
        const std::map<u64, u64> differences_up_to{{7, 8}, {12, 9}, {17, 10}, {40, 11}};
        return s <= 96 ? up_to.lower_bound(s)->second
                       : differences_up_to.lower_bound((s - 97) % 41)->second;
    }

    u64 read_number(symbol_block& block, u64 s, u64 shape, const std::array<u64, 3>& bases) {
        const u64 q = (s - 97) / 41;
        const u64 b = s <= 96 ? s - 38 : (s - 97) % 41;
        const u64 amount = block.in.bucket(number_family, b);
        const u64 number = s <= 96      ? amount
                           : q % 2 == 0 ? bases[q / 2] + amount
                                        : bases[q / 2] - amount;
        must(shape != 1023, "a word as a number");
        const u64 value = (shape << 54) + number % (u64{1} << 54);
        if (b >= 14)
            remembered_.push_back(value);
        return value;
    }

    u64 read_value(symbol_block& block, u64 index) {
        slot& at = known_.slots[index];
        column& home = known_.columns[at.column];
        const bool settled = at.usual.streak == 4;
        const u64 c = 9 + class_of(at.usual);
        const u64 o = home.context != 0 && !settled ? home.context : c;
        const bool kept = is_kept(block, at.usual);
        u64 s = kept ? at.usual.symbol : block.read(o, c);
        if (kept && s == 1)
            return at.last;
        block.note("value", s, {0, 1, 2, 3, 10, 18, 19, 20, 38, 97, 138, 179, 220, 261, 302});

        u64& follower = followers_[mix(previous_ + (home.family << 38)) >> 51];
        u64 shape = home.recent[0] >> 54;
        if (s == 18) {
            shape = spellings_.read_shape(block);
            s = block.read(o, c);
            must(s >= 38, "no number after a shape");
        }
        u64 value = 0;
        if (s <= 2) {
            value = std::array{home.recent[0], at.last, follower}[s];
        } else if (s <= 17) {
            value = s <= 9 ? home.recent[s - 2] : known_.slots[index - (s - 9)].last;
        } else if (s <= 37) {
            value = s == 19 ? spellings_.read_word(block)
                            : remembered_.at(remembered_.size() - 1 -
                                             block.in.bucket(count_family, s - 20));
            remembered_.push_back(value);
        } else {
            value = read_number(block, s, shape, {home.recent[0], at.last, previous_});
        }

        if (!settled && home.coded < 16 && ++home.coded == 16 && known_.next_context < 320)
            home.context = known_.next_context++;
        follower = previous_ = at.last = value;
        if (value != home.recent[0]) {
            home.recent.pop_back();
            home.recent.insert(home.recent.begin(), value);
        }
        home.last_slot = index;
        at.usual.see(s);
        return value;
    }

    dictionary known_;
    spellings spellings_;
    std::vector<u64> remembered_;
    std::map<u64, u64> followers_;
    u64 previous_ = 0;
    std::optional<u64> run_;
};

} // namespace reference
