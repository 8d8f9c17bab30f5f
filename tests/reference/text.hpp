#pragma once

// text.md.

#include "model/lz/known_words.hpp"
#include "reference/symbols.hpp"

namespace reference {

class text_model {
public:
    std::string history;

    void forget() {
        forget_lists();
        edges_.clear();
        distances_ = {1, 2, 3};
        last_end_ = 0;
    }
    void forget_lists() { lists_.clear(); }

    std::string read_plain(symbol_block& block, u64 count) {
        const u64 start = history.size();
        for (u64 after = context::text_after; history.size() - start < count;) {
            const u64 s = step(block, after, '1');
            must(s != copy_to_end && s < copy_to_edge, "a step that only skeletons have");
        }
        must(history.size() - start == count, "too much text");
        return history.substr(start);
    }

    std::string read_skeleton(symbol_block& block) {
        const u64 start = history.size();
        for (u64 after = context::text_after, s = 0; s != '1' && s != copy_to_end;) {
            const u64 place = history.size();
            const char list = place == start || block.v1 ? '1' : history.back();
            s = step(block, after, list);
            must(history.size() - start <= 16384, "a skeleton is too long");
            if (!block.v1)
                lists_[list].push_back(place);
            if (s >= copy_to_end && s < known_word)
                edges_.insert({place, history.size()});
        }
        must(history.size() - start >= 2, "a skeleton is empty");
        if (block.v1)
            lists_['1'].push_back(start);
        return history.substr(start);
    }

private:
    enum text_symbol : u64 { copy_to_end = 256, copy, copy_to_edge = 303, known_word = 310 };
    enum source_symbol : u64 { recent, resume = 3, listed = 11, distance = 28 };

    static u64 class_after(u64 byte) {
        const std::map<u64, u64> special{{'a', 3}, {'o', 3}, {'u', 3}, {'e', 4}, {'i', 5}};
        const std::map<u64, u64> from{{0, 10},  {' ', 9}, {'!', 2}, {'0', 8}, {':', 2},
                                      {'A', 7}, {'[', 2}, {'a', 6}, {'{', 2}, {127, 11}};
        return special.contains(byte) ? special.at(byte)
                                      : std::prev(from.upper_bound(byte))->second;
    }

    u64 copy_start(symbol_block& block, u64 t, char list) {
        block.note("source", t, {recent, resume, listed, distance});
        if (t < resume)
            return history.size() - distances_[t];
        if (t < listed)
            return last_end_ + block.in.bucket(count_family, t - resume);
        if (t >= distance)
            return history.size() - 1 - block.in.bucket(distance_family, t - distance);
        const u64 age = block.in.bucket(count_family, t - listed);
        must(age < (list == '1' ? 32768U : 2048U), "too old an entry");
        return lists_[list].at(lists_[list].size() - 1 - age);
    }

    void append_known_word(symbol_block& block, u64 s) {
        const u64 t = block.in.raw(2);
        std::string word =
            aifv::detail::known_words.at(256 * ((u64{1} << t) - 1) + block.in.raw(8 + t));
        const std::array<u64, 3> capitals{0, 1, word.size()};
        for (u64 at = 0; at < capitals.at(s - known_word); ++at)
            word[at] = static_cast<char>(word[at] - 'a' + 'A');
        history += word;
    }

    void append_copy(symbol_block& block, u64 s, bool is_first, char list) {
        u64 bucket = 0;
        if (s != copy_to_end)
            bucket = s < copy_to_edge ? block.in.bucket(length_family, s - copy)
                                      : block.in.bucket(count_family, s - copy_to_edge);
        u64 kind = s < copy + 2 ? 2 : 3;
        if (is_first || s == copy_to_end)
            kind = is_first ? 0 : 1;
        const u64 from =
            copy_start(block, block.read({context::source_for + kind, context::source}), list);
        must(from < history.size(), "a copy from outside the history");
        u64 end = from + 3 + bucket;
        if (s == copy_to_end) {
            end = history.find('1', from) + 1;
            must(end != 0, "no end to copy to");
        } else if (s >= copy_to_edge) {
            auto edge = edges_.lower_bound(from + 3);
            for (; bucket > 0 && edge != edges_.end(); --bucket)
                ++edge;
            must(edge != edges_.end() && *edge < history.size(), "no edge to copy to");
            end = *edge;
        }
        const u64 back = history.size() - from;
        for (last_end_ = from; last_end_ < end; ++last_end_)
            history += history[last_end_];
        distances_.erase(std::find(distances_.begin(), distances_.begin() + 2, back));
        distances_.insert(distances_.begin(), back);
    }

    u64 step(symbol_block& block, u64& after, char list) {
        const u64 s = block.read({after, context::text});
        block.note(
            "text", s,
            {0, copy_to_end, copy, copy_to_edge, known_word, known_word + 1, known_word + 2});
        if (s < copy_to_end) {
            history += static_cast<char>(s);
            after = context::text_after + class_after(s);
        } else if (s >= known_word) {
            append_known_word(block, s);
            after = context::text_after_word;
        } else {
            append_copy(block, s, after == context::text_after, list);
            after = context::text_after + 1;
        }
        return s;
    }

    std::map<char, std::vector<u64>> lists_;
    std::set<u64> edges_;
    std::vector<u64> distances_{1, 2, 3};
    u64 last_end_ = 0;
};

} // namespace reference
