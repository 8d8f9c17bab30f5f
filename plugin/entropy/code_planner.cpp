#include "entropy/code_planner.hpp"

#include "entropy/code_cost.hpp"

namespace aifv::detail {
namespace {

constexpr std::size_t large_block = 8192; ///< In symbols, as is the pool's size.
constexpr std::size_t pool_limit = 32768;

/// Counts for each context that occurs, with a spare place for the escape.
class histograms {
public:
    histograms(const context_layout& layout, std::span<const event> events) : layout_(layout) {
        std::array<bool, max_contexts> occurs{};
        for (const event next : events)
            occurs[next.optional()] = occurs[next.shared()] = true;
        std::uint32_t size = 0;
        for (unsigned context = 0; context < layout.alphabets.size(); ++context) {
            if (occurs[context]) {
                contexts_.push_back(context);
                starts_[context] = size;
                size += layout.alphabets[context] + 1U;
            }
        }
        counts_.resize(size);
        for (const event next : events) {
            ++counts_[index(next.shared(), next)];
            counts_[index(next.optional(), next)] += next.optional() != next.shared() ? 1 : 0;
        }
    }

    [[nodiscard]] std::span<const unsigned> contexts() const { return contexts_; }
    [[nodiscard]] std::size_t size() const { return counts_.size(); }
    [[nodiscard]] std::size_t start(unsigned context) const { return starts_[context]; }
    [[nodiscard]] std::size_t index(unsigned context, event of) const {
        return starts_[context] + of.symbol();
    }
    std::span<std::uint32_t> of(unsigned context) {
        return std::span(counts_).subspan(starts_[context], layout_.alphabets[context] + 1U);
    }
    std::uint32_t& operator[](std::size_t at) { return counts_[at]; }

private:
    context_layout layout_;
    std::vector<unsigned> contexts_;
    std::array<std::uint32_t, max_contexts> starts_{};
    std::vector<std::uint32_t> counts_;
};

fixed_bits cost_with(const tree_pair& pair, std::span<const std::uint32_t> counts,
                     std::uint32_t total) {
    const auto alphabet = static_cast<unsigned>(counts.size() - 1);
    fixed_bits cost = 0;
    fixed_bits escape = 0;
    for (const pair_entry& entry : pair) {
        if (entry.symbol == alphabet)
            escape = typical_cost(entry);
        cost += counts[entry.symbol] * typical_cost(entry);
        total -= counts[entry.symbol];
    }
    return cost + total * (escape + escape_bits(alphabet) * one_bit);
}

/// For each optional context, about what its symbols cost in their shared contexts.
std::array<fixed_bits, max_contexts> costs_when_shared(histograms& counts, unsigned shared,
                                                       std::span<const event> events) {
    std::vector<std::int32_t> prices(counts.size());
    for (const unsigned context : counts.contexts()) {
        if (context >= shared)
            break;
        const auto row = counts.of(context);
        std::uint32_t total = 0;
        for (const std::uint32_t count : row)
            total += count;
        const fixed_bits log_total = fixed_log2(total);
        for (std::size_t symbol = 0; symbol < row.size(); ++symbol)
            if (row[symbol] != 0)
                prices[counts.start(context) + symbol] = static_cast<std::int32_t>(
                    std::max(log_total - fixed_log2(row[symbol]), one_bit * 2 / 5));
    }
    std::array<fixed_bits, max_contexts> costs{};
    for (const event next : events)
        costs[next.optional()] += prices[counts.index(next.shared(), next)];
    return costs;
}

} // namespace

std::vector<new_pair> code_planner::plan(std::span<const event> block,
                                         std::span<const standing_code> codes) {
    if (block.size() >= large_block) {
        pool_.clear();
        next_review_ = block.size() / 4;
        return review(block, codes);
    }
    pool_.insert(pool_.end(), block.begin(), block.end());
    if (pool_.size() < next_review_)
        return {};
    std::vector<new_pair> pairs = review(pool_, codes);
    if (pool_.size() > pool_limit)
        pool_.erase(pool_.begin(), pool_.end() - pool_limit / 2);
    next_review_ = pool_.size() + std::max<std::size_t>(pool_.size() * 3 / 4, 64);
    return pairs;
}

std::vector<new_pair> code_planner::review(std::span<const event> events,
                                           std::span<const standing_code> codes) {
    histograms counts(layout_, events);
    const auto when_shared = costs_when_shared(counts, layout_.shared, events);
    std::vector<new_pair> pairs;
    const auto has_code_after_review = [&](unsigned context) {
        const auto row = counts.of(context);
        const count_summary sums = summarise(row);
        const bool optional = context >= layout_.shared && codes[context].pair.empty();
        const fixed_bits without =
            optional ? when_shared[context] : cost_with(codes[context].pair, row, sums.total);
        if (sums.total == 0 ||
            without <= sums.with_new_pair() + sums.entropy / 256 + least_gain_ * one_bit)
            return !optional;
        // A symbol seen once is cheaper escaped than listed, and tells how often new ones turn up.
        std::ranges::replace(row, 1U, 0U);
        row.back() = std::max(sums.singletons, 1U);
        // Dozens of decoding tables compete for the cache, and few symbols lose little by a low
        // tree.
        const auto listed = row.size() - static_cast<std::size_t>(std::ranges::count(row, 0U));
        const auto depth = std::clamp(escape_bits(static_cast<unsigned>(listed)) + 3,
                                      max_codeword_bits - 2, max_codeword_bits);
        maker_.make(row, depth, successor::other_codes,
                    pairs.emplace_back(new_pair{context, {}}).pair);
        return true;
    };

    std::array<std::uint8_t, max_contexts> leaves_shared{};
    for (const unsigned context : counts.contexts())
        if (context >= layout_.shared)
            leaves_shared[context] = has_code_after_review(context) ? 1 : 0;
    for (const event next : events)
        counts[counts.index(next.shared(), next)] -= leaves_shared[next.optional()];
    for (const unsigned context : counts.contexts())
        if (context < layout_.shared)
            has_code_after_review(context);
    std::ranges::sort(pairs, {}, &new_pair::context);
    return pairs;
}

} // namespace aifv::detail
