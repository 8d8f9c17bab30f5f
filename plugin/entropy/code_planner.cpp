#include "entropy/code_planner.hpp"

namespace aifv::detail {
namespace {

constexpr std::size_t large_block = 4096; ///< In symbols, as is the pool's size.
constexpr std::size_t pool_limit = 32768;
/// In a smaller pool, only the shared contexts can pay. It comes before a segment's other pairs.
constexpr std::size_t few_symbols = large_block / 4;
constexpr int entry_bits = 8; ///< What one more listed symbol adds to a description.

/// Takes the entries that agree with the first in `key` off the front of `entries`.
template <class Key>
auto take_group(std::span<const event_counter::entry>& entries, Key key) {
    std::size_t size = 1;
    while (size < entries.size() && (entries[size].kind.*key)() == (entries[0].kind.*key)())
        ++size;
    return std::exchange(entries, entries.subspan(size)).first(size);
}

/// Whether a sample shows that the standing codes would escape one symbol in sixteen, as when the
/// data has changed its kind.
bool are_outdated(const standing_codes& codes, std::span<const symbol_list> lanes,
                  std::size_t size) {
    constexpr std::size_t samples = 256;
    std::size_t escaped = 0;
    for (const symbol_list& lane : lanes) {
        for (std::size_t at = 0; at < lane.events().size(); at += size / samples) {
            const event kind = lane.events()[at];
            const auto& table =
                codes[kind.coded_in([&](unsigned one) { return !codes[one].empty(); })];
            escaped += table.empty() || table[kind.symbol()] == unlisted ? 1 : 0;
        }
    }
    return 16 * escaped > samples;
}

} // namespace

void code_planner::histogram::add(unsigned symbol, std::uint32_t count) {
    counts_[symbol] += count;
    present_[symbol / 64] |= std::uint64_t{1} << symbol % 64;
    total_ += count;
}

template <class Visit>
void code_planner::histogram::for_each(Visit visit) const {
    for (unsigned word = 0; word < present_.size(); ++word) {
        for (std::uint64_t bits = present_[word]; bits != 0; bits &= bits - 1) {
            const unsigned symbol = 64 * word + static_cast<unsigned>(std::countr_zero(bits));
            visit(symbol, counts_[symbol]);
        }
    }
}

void code_planner::histogram::clear() {
    for_each([&](unsigned symbol, std::uint32_t /*unused*/) { counts_[symbol] = 0; });
    present_ = {};
    total_ = 0;
}

fixed_bits code_planner::histogram::price(unsigned symbol) const {
    // A rare symbol bears much of the cost of listing it, or else is escaped.
    const std::uint32_t count = counts_[symbol];
    const fixed_bits listing =
        count < 16 ? static_cast<std::uint32_t>(entry_bits * one_bit) / count : 0;
    return std::max(fixed_log2(total_) - fixed_log2(count), least_price) + listing;
}

count_summary code_planner::histogram::summary() const {
    count_summary sums;
    for_each([&](unsigned symbol, std::uint32_t count) {
        sums.add(count, symbol > 0 && counts_[symbol - 1] != 0);
    });
    return sums;
}

void code_planner::reset(const planning_effort& effort, bool has_codes) {
    effort_ = effort;
    large_blocks_ = 0;
    pool_.clear();
    next_review_ = has_codes ? large_block / 2 : 0;
}

std::span<const new_pair> code_planner::plan(std::span<const symbol_list> lanes,
                                             const standing_codes& codes) {
    pairs_.clear();
    std::size_t size = 0;
    for (const symbol_list& lane : lanes)
        size += lane.events().size();
    bool is_few = false;
    if (size >= large_block) {
        pool_.clear();
        next_review_ = size / 4;
        if (large_blocks_++ % effort_.period != 0 && !are_outdated(codes, lanes, size))
            return {};
        for (const symbol_list& lane : lanes)
            counter_.add(lane.events());
    } else {
        for (const symbol_list& lane : lanes)
            pool_.insert(pool_.end(), lane.events().begin(), lane.events().end());
        if (pool_.size() < next_review_)
            return {};
        is_few = pool_.size() < few_symbols;
        if (!is_few)
            counter_.add(pool_);
        if (pool_.size() > pool_limit)
            pool_.erase(pool_.begin(), pool_.end() - pool_limit / 2);
        next_review_ = pool_.size() + std::max<std::size_t>(pool_.size() / 2, 64);
    }
    entries_.clear();
    run_for_cpu([&] {
        if (is_few)
            count_pool_as_shared();
        else
            review_special(codes);
        review_shared(codes);
    });
    std::ranges::sort(pairs_, {}, &new_pair::context);
    return pairs_;
}

fixed_bits code_planner::cost_with(std::span<const codeword_pair> table, const histogram& counts) {
    const fixed_bits escaped =
        typical_cost(table.back()) + escape_bits(static_cast<unsigned>(table.size() - 1)) * one_bit;
    fixed_bits cost = 0;
    counts.for_each([&](unsigned symbol, std::uint32_t count) {
        cost += count * (table[symbol] == unlisted ? escaped : typical_cost(table[symbol]));
    });
    return cost;
}

bool code_planner::pays(const histogram& counts, fixed_bits cost_without) const {
    if (cost_without <= (32 + effort_.least_gain) * one_bit) // no description is that short
        return false;
    const count_summary sums = counts.summary();
    return cost_without >
           sums.with_new_pair() + sums.entropy() / 256 + effort_.least_gain * one_bit;
}

AIFV_NEVER_INLINE void code_planner::make_pair(unsigned context, const histogram& counts) {
    // A symbol seen once is cheaper escaped than listed, and tells how often new ones turn up.
    std::uint32_t singletons = 0;
    listed_.clear();
    counts.for_each([&](unsigned symbol, std::uint32_t count) {
        if (count == 1)
            ++singletons;
        else
            listed_.push_back({symbol, count});
    });
    listed_.push_back(
        {layout_.alphabets[context],
         std::max(singletons, 1U) +
             (effort_.escape_share != 0 ? counts.total() / effort_.escape_share : 0)});
    // Dozens of decoding tables compete for the cache, and few symbols lose little by a low tree.
    const unsigned depth = std::clamp(escape_bits(static_cast<unsigned>(listed_.size())) + 3,
                                      max_codeword_bits - 2, max_codeword_bits);
    maker_.make(listed_, depth, successor::other_codes, made_);
    pairs_.push_back({context, static_cast<std::uint32_t>(entries_.size()),
                      static_cast<std::uint32_t>(made_.size())});
    entries_.insert(entries_.end(), made_.begin(), made_.end());
    has_pair_[context] = true;
}

/// Fills the histograms of the shared contexts with the symbols that no other pair would code.
void code_planner::count_shared(counted_events all) {
    for (histogram& counts : shared_)
        counts.clear();
    for (const auto [kind, count] : all)
        if (!has_pair_[kind.own()] &&
            (kind.optional() < layout_.shared || !has_pair_[kind.optional()]))
            shared_[kind.shared()].add(kind.symbol(), count);
}

/// Fills counts_ with the symbols that fall back on an optional context. Returns their cost without
/// a new pair.
fixed_bits code_planner::count_optional(counted_events group, const standing_codes& codes) {
    const unsigned context = group[0].kind.optional();
    counts_.clear();
    fixed_bits cost = 0;
    for (const auto [kind, count] : group) {
        if (!has_pair_[kind.own()]) {
            counts_.add(kind.symbol(), count);
            cost += has_pair_[context] ? 0 : count * shared_[kind.shared()].price(kind.symbol());
        }
    }
    return has_pair_[context] ? cost_with(codes[context], counts_) : cost;
}

void code_planner::review_own(event_counter::listing all, const standing_codes& codes) {
    std::array<fixed_bits, max_contexts - no_own_context> cost_without{};
    while (!all.by_optional.empty()) {
        const counted_events group = take_group(all.by_optional, &event::optional);
        if (group.back().kind.own() == no_own_context)
            continue;
        const fixed_bits cost = count_optional(group, codes);
        const bool likely = has_pair_[group[0].kind.optional()] || pays(counts_, cost);
        for (const auto [kind, count] : group)
            if (kind.own() != no_own_context && !has_pair_[kind.own()])
                cost_without[kind.own() - no_own_context] +=
                    count * (likely ? counts_ : shared_[kind.shared()]).price(kind.symbol());
    }
    while (!all.by_own.empty()) {
        const counted_events group = take_group(all.by_own, &event::own);
        const unsigned context = group[0].kind.own();
        if (context == no_own_context)
            continue;
        counts_.clear();
        for (const auto [kind, count] : group)
            counts_.add(kind.symbol(), count);
        if (pays(counts_, has_pair_[context] ? cost_with(codes[context], counts_)
                                             : cost_without[context - no_own_context]))
            make_pair(context, counts_);
    }
}

/// From the most special contexts to the most general, since each takes symbols from the next.
/// What is left for the shared ones is then in their histograms.
void code_planner::review_special(const standing_codes& codes) {
    const event_counter::listing all = counter_.take_sorted();
    std::ranges::transform(codes, has_pair_.begin(),
                           [](const auto& table) { return !table.empty(); });
    count_shared(all.by_own);
    review_own(all, codes);
    for (counted_events rest = all.by_optional; !rest.empty();) {
        const counted_events group = take_group(rest, &event::optional);
        if (const unsigned context = group[0].kind.optional(); context >= layout_.shared)
            if (const fixed_bits cost = count_optional(group, codes); pays(counts_, cost))
                make_pair(context, counts_);
    }
    count_shared(all.by_own);
}

void code_planner::count_pool_as_shared() {
    for (histogram& counts : shared_)
        counts.clear();
    for (const event kind : pool_)
        shared_[kind.shared()].add(kind.symbol(), 1);
}

void code_planner::review_shared(const standing_codes& codes) {
    for (unsigned context = 0; context < layout_.shared; ++context) {
        const histogram& counts = shared_[context];
        const fixed_bits escaped = escape_bits(layout_.alphabets[context]) * one_bit;
        if (pays(counts, codes[context].empty() ? counts.total() * escaped
                                                : cost_with(codes[context], counts)))
            make_pair(context, counts);
    }
}

} // namespace aifv::detail
