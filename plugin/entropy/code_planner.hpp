#pragma once

#include "entropy/code_cost.hpp"
#include "entropy/event_counter.hpp"
#include "entropy/tables.hpp"

namespace aifv::detail {

/// The table of each context's standing pair. It is empty until the stream has sent one; a shared
/// context then escapes every symbol.
using standing_codes = std::array<std::span<const codeword_pair>, max_contexts>;

struct new_pair {
    unsigned context = 0;
    std::uint32_t first = 0; ///< In code_planner::entries().
    std::uint32_t size = 0;
};

struct planning_effort {
    int least_gain = 0; ///< The bits that a new pair must save, beyond its description.
    /// One large block in so many is reviewed, and any that the standing codes plainly do not fit.
    unsigned period = 1;
    /// If not zero, a pair is to expect one more escape in so many symbols.
    unsigned escape_share = 0;
};

/// Decides which contexts get a new pair: those where it pays for its description.
///
/// A large block is judged on its own symbols. Small blocks, such as flushed lines, could never
/// pay, so their symbols are pooled, and now and then the pool stands in for what is to come.
class code_planner {
public:
    explicit code_planner(const context_layout& layout) : layout_(layout) {}

    /// With `has_codes`, a dictionary has given pairs, which a few symbols would not improve.
    void reset(const planning_effort& effort, bool has_codes);

    /// The new pairs, by rising context. Each has an escape, so it can serve later blocks too.
    std::span<const new_pair> plan(std::span<const symbol_list> lanes, const standing_codes& codes);

    [[nodiscard]] std::span<const pair_entry> entries(const new_pair& of) const {
        return std::span(entries_).subspan(of.first, of.size);
    }

private:
    using counted_events = std::span<const event_counter::entry>;

    /// The counts of one context, which are few.
    class histogram {
    public:
        void add(unsigned symbol, std::uint32_t count);
        void clear();
        [[nodiscard]] std::uint32_t total() const { return total_; }
        /// What `symbol` would cost under a pair for these counts.
        [[nodiscard]] fixed_bits price(unsigned symbol) const;
        [[nodiscard]] count_summary summary() const;
        /// Calls visit(symbol, count), by rising symbol.
        template <class Visit>
        void for_each(Visit visit) const;

    private:
        std::array<std::uint32_t, max_alphabet> counts_{};
        std::array<std::uint64_t, max_alphabet / 64> present_{};
        std::uint32_t total_ = 0;
    };

    void review_special(const standing_codes& codes);
    void review_shared(const standing_codes& codes);
    void count_pool_as_shared();
    void review_own(event_counter::listing all, const standing_codes& codes);
    void count_shared(counted_events all);
    fixed_bits count_optional(counted_events group, const standing_codes& codes);
    static fixed_bits cost_with(std::span<const codeword_pair> table, const histogram& counts);
    [[nodiscard]] bool pays(const histogram& counts, fixed_bits cost_without) const;
    void make_pair(unsigned context, const histogram& counts);

    context_layout layout_;
    planning_effort effort_;
    unsigned large_blocks_ = 0;
    std::vector<event> pool_;
    std::size_t next_review_ = 0;

    event_counter counter_;
    histogram counts_;
    large_vector<histogram> shared_{layout_.shared};
    std::array<bool, max_contexts> has_pair_{}; ///< Standing or new.
    pair_maker maker_;
    std::vector<symbol_count> listed_;
    tree_pair made_;
    std::vector<pair_entry> entries_;
    std::vector<new_pair> pairs_;
};

} // namespace aifv::detail
