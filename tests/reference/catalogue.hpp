#pragma once

// "The catalogue", from log-model.md.

#include "reference/symbols.hpp"

namespace reference {

inline u64 mix(u64 x) {
    return x * 0x9E3779B97F4A7C15;
}

namespace skeleton_symbol {
enum : u64 { expected, successor, fresh = 9, recent, by_age = 30 };
}
namespace value_symbol {
enum : u64 {
    same_in_column,
    same_in_slot,
    follower,
    recent,
    echo = 10,
    reshape = 18,
    word,
    remembered,
    total = 38,
    recipe,
    second_follower,
    ranked
};
}

struct habit {
    u64 symbol;
    u64 streak = 0;

    [[nodiscard]] bool settled() const { return streak == 4; }
    void see(u64 seen) {
        streak = seen == symbol ? std::min<u64>(streak + 1, 4) : 0;
        symbol = seen;
    }
};

struct earned_context {
    u64 number = context::none;
    u64 counted = 0;

    void count(u64 needed, u64& unused, u64 end) {
        if (++counted == needed && unused < end)
            number = unused++;
    }
};

struct skeleton {
    std::string text;
    u64 first_slot = 0;
    std::vector<u64> successors = std::vector<u64>(8);
    habit usual{skeleton_symbol::fresh};
    earned_context own{};
};

struct slot {
    u64 last = 0;
    u64 offset = 0;
    habit usual{value_symbol::reshape};
    u64 column = 0;
    earned_context own{};
};

struct recipe {
    enum : u64 { near, offset, keyed, after };

    u64 form = near;
    u64 source = 0;
    int exponent = 0;
    u64 unit = 1;
};

struct column {
    u64 family = 0;
    u64 last_slot = 0;
    std::vector<u64> recent = std::vector<u64>(8);
    reference::recipe recipe{};
    std::optional<std::vector<u64>> ranking{};
    earned_context own{};
};

struct catalogue {
    struct column_family {
        u64 key = 0;
        std::vector<u64> columns;
    };

    std::vector<skeleton> skeletons{1};
    std::vector<slot> slots{8};
    std::vector<column> columns{1};
    std::vector<u64> lately;
    std::map<u64, u64> expected;
    std::map<u64, column_family> families;
    u64 trail = 0;
    bool was_fresh = false;
    u64 rankings = 0;
    u64 for_columns = context::for_columns;
    u64 for_skeletons = context::for_skeletons;
    u64 for_slots = context::for_slots;

    [[nodiscard]] bool is_full() const {
        return skeletons.size() - 1 >= 32767 || slots.size() >= 262144 ||
               columns.size() - 1 >= 32767;
    }

    u64 add(const std::string& text) {
        skeletons.push_back({text, slots.size()});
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
            column_family& kin = families[key >> 50];
            if (kin.key != key)
                kin = {key, {}};
            const u64 number = kin.columns.empty() ? columns.size() : kin.columns[0];
            const u64 n = slots_of_family[number]++;
            const bool is_new = n == kin.columns.size();
            if (is_new) {
                kin.columns.push_back(columns.size());
                columns.push_back({number});
            }
            column& home = columns[kin.columns[n]];
            const slot model = is_new ? slot{} : slots[home.last_slot];
            home.last_slot = slots.size();
            slots.push_back({model.last, model.offset, model.usual, kin.columns[n]});
        }
        return skeletons.size() - 1;
    }
};

} // namespace reference
