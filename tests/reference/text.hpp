#pragma once

// "Text".

#include "reference/symbols.hpp"

#include <algorithm>

namespace reference {

class text_model {
public:
    std::string history;
    std::vector<u64> starts;

    void reset() {
        starts.clear();
        distances_ = {1, 2, 3};
        last_end_ = 0;
    }

    std::string read_plain(symbol_block& block, u64 count) {
        const u64 start = history.size();
        for (u64 o = 25; history.size() - start < count;)
            must(step(block, o) != 256, "a copy to the end outside a skeleton");
        must(history.size() - start == count, "too much text");
        return history.substr(start);
    }

    std::string read_skeleton(symbol_block& block) {
        const u64 start = history.size();
        for (u64 o = 25, s = 0; s != '1' && s != 256;) {
            s = step(block, o);
            must(history.size() - start <= 16384, "a skeleton is too long");
        }
        must(history.size() - start >= 2, "a skeleton is empty");
        starts.push_back(start);
        return history.substr(start);
    }

private:
    static u64 context_after(u64 byte) {
        if (byte >= 'a' && byte <= 'z')
            return byte == 'a' || byte == 'o' || byte == 'u' ? 28
                   : byte == 'e'                             ? 29
                   : byte == 'i'                             ? 30
                                                             : 31;
        if (byte >= 'A' && byte <= 'Z')
            return 32;
        if (byte >= '0' && byte <= '9')
            return 33;
        return byte == ' ' ? 34 : byte < 32 ? 35 : byte > 126 ? 36 : 27;
    }

    u64 copy_start(symbol_block& block, u64 t) const {
        block.note("source", t, {0, 3, 11, 28});
        if (t <= 2)
            return history.size() - distances_[t];
        if (t <= 10)
            return last_end_ + block.in.bucket(count_family, t - 3);
        if (t <= 27)
            return starts.at(starts.size() - 1 - block.in.bucket(count_family, t - 11));
        return history.size() - 1 - block.in.bucket(distance_family, t - 28);
    }

    u64 step(symbol_block& block, u64& o) {
        const u64 s = block.read(o, 2);
        if (s < 256) {
            history += static_cast<char>(s);
            o = context_after(s);
            return s;
        }
        u64 length = s > 256 ? 3 + block.in.bucket(length_family, s - 257) : 0;
        const u64 from = copy_start(block, block.read(o == 25    ? 37
                                                      : s == 256 ? 38
                                                      : s < 259  ? 39
                                                                 : 40,
                                                      3));
        must(from < history.size(), "a copy from outside the history");
        if (s == 256) {
            must(history.find('1', from) != std::string::npos, "no end to copy to");
            length = history.find('1', from) + 1 - from;
        }
        const u64 distance = history.size() - from;
        for (last_end_ = from; last_end_ < from + length; ++last_end_)
            history += history[last_end_];
        distances_.erase(std::find(distances_.begin(), distances_.begin() + 2, distance));
        distances_.insert(distances_.begin(), distance);
        o = 26;
        return s;
    }

    std::vector<u64> distances_{1, 2, 3};
    u64 last_end_ = 0;
};

} // namespace reference
