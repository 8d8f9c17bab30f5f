#pragma once

#include "entropy/contexts.hpp"
#include "entropy/tables.hpp"

namespace aifv::detail {

/// A symbol and its two contexts, packed.
class event {
public:
    static event of(unsigned optional, unsigned shared, unsigned symbol) {
        return event(optional << 20 | shared << 10 | symbol);
    }
    [[nodiscard]] unsigned optional() const { return bits_ >> 20; }
    [[nodiscard]] unsigned shared() const { return bits_ >> 10 & 1023; }
    [[nodiscard]] unsigned symbol() const { return bits_ & 1023; }

private:
    explicit event(std::uint32_t bits) : bits_(bits) {}
    std::uint32_t bits_;
};

/// Empty until the stream gives the context a pair; a shared context then escapes every symbol.
struct standing_code {
    tree_pair pair;
    std::vector<table_entry> table;
};

struct new_pair {
    unsigned context = 0;
    tree_pair pair;
};

/// Decides which contexts get a new pair: those where it pays for its description.
///
/// A large block is judged on its own symbols. Small blocks, such as flushed lines, could never
/// pay, so their symbols are pooled, and now and then the pool stands in for what is to come.
class code_planner {
public:
    /// `least_gain` is the bits that a new pair must save, beyond its description.
    code_planner(const context_layout& layout, int least_gain)
        : layout_(layout), least_gain_(least_gain) {}

    /// The new pairs, by rising context. Each has an escape, so it can serve later blocks too.
    std::vector<new_pair> plan(std::span<const event> block, std::span<const standing_code> codes);

private:
    std::vector<new_pair> review(std::span<const event> events,
                                 std::span<const standing_code> codes);

    context_layout layout_;
    int least_gain_;
    pair_maker maker_;
    std::vector<event> pool_;
    std::size_t next_review_ = 0;
};

} // namespace aifv::detail
