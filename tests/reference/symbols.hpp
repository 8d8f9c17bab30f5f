#pragma once

// "Bits", "Tree pairs" and "Blocks of symbols".

#include "reference/decoder.hpp"

#include <array>
#include <bit>
#include <cstdint>
#include <map>
#include <stdexcept>
#include <vector>

namespace reference {

using u64 = std::uint64_t;

inline void must(bool holds, const char* rule) {
    if (!holds)
        throw std::runtime_error(rule);
}

inline u64 binary_digits(u64 number) {
    return std::bit_width(number);
}

struct family {
    u64 d;
    u64 s;
};
inline constexpr family count_family{2, 0}, rank_family{2, 1}, distance_family{2, 1},
    length_family{3, 1}, number_family{3, 0};

class bit_array {
public:
    explicit bit_array(std::string bytes) : bytes_(std::move(bytes)), top_(8 * bytes_.size()) {}

    [[nodiscard]] u64 unread() const { return top_ - bottom_; }
    [[nodiscard]] bool zero_zero_is_next() const {
        return unread() >= 2 && at(bottom_) + at(bottom_ + 1) == 0;
    }

    u64 bits(u64 n) {
        must(n <= unread(), "the cursors cross");
        bottom_ += n;
        return number_at(bottom_ - n, n);
    }
    u64 raw(u64 n) {
        must(n <= unread(), "the cursors cross");
        top_ -= n;
        return number_at(top_, n);
    }
    u64 zeros(u64 most) {
        u64 n = 0;
        while (bits(1) == 0)
            must(++n <= most, "too many zeros");
        return n;
    }
    u64 gamma() {
        const u64 n = zeros(23);
        return (u64{1} << n) - 1 + bits(n);
    }
    int signed_rice(u64 k) {
        const u64 high = zeros(48) << k;
        const auto folded = static_cast<int>(high + bits(k));
        return folded % 2 == 1 ? (folded + 1) / 2 : -folded / 2;
    }
    u64 bucket(family of, u64 b) {
        if (b < u64{1} << of.d)
            return b;
        const u64 c = b - (u64{1} << of.d);
        const u64 n = (c >> of.s) + of.d - of.s;
        return (((u64{1} << of.s) + c % (u64{1} << of.s)) << n) + raw(n);
    }
    void end_lane(int tree) {
        must(tree == 0 || bits(1) == 1, "no closing bit");
        must(unread() < 8 && bits(unread()) == 0, "bits are left");
    }

private:
    [[nodiscard]] u64 at(u64 i) const {
        return static_cast<unsigned char>(bytes_[i / 8]) >> i % 8 & 1;
    }
    [[nodiscard]] u64 number_at(u64 first, u64 n) const {
        u64 number = 0;
        for (u64 i = 0; i < n; ++i)
            number |= at(first + i) << i;
        return number;
    }

    std::string bytes_;
    u64 bottom_ = 0;
    u64 top_;
};

class tree_pair {
public:
    tree_pair(bit_array& in, u64 alphabet) {
        const bool escape = in.bits(1) == 1;
        for (u64 runs = in.gamma(), earliest = 0; runs > 0; --runs) {
            const u64 first = earliest + in.gamma();
            const u64 last = first + in.gamma();
            must(last < alphabet, "a symbol outside the alphabet");
            for (u64 symbol = first; symbol <= last; ++symbol)
                symbols_.push_back(symbol);
            earliest = last + 2;
        }
        if (escape)
            symbols_.push_back(alphabet);
        must(!symbols_.empty(), "no symbols");
        if (symbols_.size() == 1)
            return;
        const u64 k = in.bits(2);
        std::array<std::multimap<int, u64>, 2> by_grade;
        int f = 20;
        for (const u64 symbol : symbols_) {
            const int g0 = f / 2 + in.signed_rice(k);
            const int g1 = g0 + 1 + in.signed_rice(0);
            must(g0 >= 0 && g0 <= 22 && g1 >= 2 && g1 <= 22, "a grade out of range");
            f = (f + 1) / 2 + g0;
            by_grade[0].emplace(g0, symbol);
            by_grade[1].emplace(g1, symbol);
        }
        hand_out(0, by_grade[0]);
        hand_out(1, by_grade[1]);
    }

    [[nodiscard]] const std::vector<u64>& symbols() const { return symbols_; }

    u64 read(bit_array& in, int& tree) const {
        if (symbols_.size() == 1)
            return symbols_[0];
        must(tree == 0 || !in.zero_zero_is_next(), "00 in T1");
        for (std::string path;; path += in.bits(1) == 1 ? '1' : '0') {
            const auto found = nodes_[tree].find(path);
            if (found != nodes_[tree].end() && !(found->second.master && in.zero_zero_is_next())) {
                tree = found->second.master ? 1 : 0;
                return found->second.symbol;
            }
        }
    }

private:
    struct node {
        u64 symbol;
        bool master;
    };

    void hand_out(int tree, const std::multimap<int, u64>& by_grade) {
        std::array<std::vector<std::string>, 14> lists;
        lists[tree] = {tree == 0 ? "" : "1"};
        if (tree == 1)
            lists[2] = {"01"};
        auto next = by_grade.begin();
        for (int depth = 0; depth <= 11; ++depth) {
            for (const std::string& path : lists[depth]) {
                if (next == by_grade.end() || next->first / 2 != depth) {
                    lists[depth + 1].push_back(path + '0');
                    lists[depth + 1].push_back(path + '1');
                    continue;
                }
                const bool master = next->first % 2 == 1;
                nodes_[tree][path] = {(next++)->second, master};
                if (master)
                    lists[depth + 2].push_back(path + "00");
            }
        }
        must(next == by_grade.end() && lists[12].empty() && lists[13].empty(),
             "a tree is not full");
    }

    std::vector<u64> symbols_;
    std::array<std::map<std::string, node>, 2> nodes_;
};

inline u64 alphabet_of(u64 context) {
    constexpr std::array<u64, 9> first{24, 256, 303, 76, 26, 13, 194, 256, 47};
    if (context < first.size())
        return first[context];
    return context < 25 || context > 56 ? 343 : context <= 36 ? 303 : context <= 40 ? 76 : 47;
}

/// A block of symbols, with the segment's pairs and the tree of lane 0.
struct symbol_block {
    bit_array in;
    std::map<u64, tree_pair>& pairs;
    int& tree;
    coverage& used;

    void read_pairs() {
        for (u64 count = in.gamma(), earliest = 0; count > 0; --count) {
            const u64 context = earliest + in.gamma();
            must(context < 320, "no such context");
            pairs.insert_or_assign(context, tree_pair(in, alphabet_of(context)));
            earliest = context + 1;
        }
    }
    u64 read(u64 context) {
        const u64 alphabet = alphabet_of(context);
        ++used.symbols;
        used.symbols_with_pair +=
            pairs.contains(context) && pairs.at(context).symbols().size() > 1 ? 1 : 0;
        u64 symbol = pairs.contains(context) ? pairs.at(context).read(in, tree) : alphabet;
        if (symbol == alphabet) {
            must(tree == 0 || in.bits(1) == 1, "no closing bit");
            symbol = in.bits(binary_digits(alphabet - 1));
            must(symbol < alphabet, "an escaped symbol outside the alphabet");
            tree = 0;
        }
        return symbol;
    }
    u64 read(u64 optional, u64 shared) {
        return read(pairs.contains(optional) ? optional : shared);
    }

    /// Records that `symbol` fell in the last of the ranges that start at `firsts`.
    void note(const std::string& name, u64 symbol, std::initializer_list<u64> firsts) const {
        u64 range = 0;
        for (const u64 first : firsts)
            range = first <= symbol ? first : range;
        used.insert(name + ' ' + std::to_string(range));
    }
};

} // namespace reference
