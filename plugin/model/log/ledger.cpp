#include "model/log/ledger.hpp"

namespace aifv::detail {
namespace {

constexpr fixed_bits escape_price = 9 * one_bit;
constexpr fixed_bits listing_price = 8 * one_bit;

} // namespace

void ledger::clear() {
    entries_.clear();
    accounts_.clear();
}

void ledger::add(std::size_t account, std::span<const event> events, unsigned raw_bits) {
    if (accounts_.size() <= account)
        accounts_.resize(account + 1);
    for (const event coded : events)
        entries_.push_back({static_cast<std::uint32_t>(account), coded});
    accounts_[account].events += static_cast<std::uint32_t>(events.size());
    accounts_[account].raw_bits += raw_bits;
}

void ledger::fix_shared_prices() {
    constexpr std::uint32_t few_events = 128;
    shared_prices_.assign(max_shared_contexts, {});
    for (const auto [account, coded] : entries_)
        shared_prices_[coded.shared()][coded.symbol()] +=
            accounts_[account].events < few_events ? 1 : 0;
    for (auto& prices : shared_prices_) {
        std::uint64_t total = 2;
        std::uint64_t singletons = 1;
        for (const std::int32_t count : prices) {
            total += static_cast<std::uint64_t>(count);
            singletons += count == 1 ? 1 : 0;
        }
        for (std::int32_t& price : prices)
            price = static_cast<std::int32_t>(
                price < 2
                    ? fixed_log2(total) - fixed_log2(singletons) + escape_price
                    : std::max(fixed_log2(total) - fixed_log2(static_cast<std::uint64_t>(price)),
                               least_price) +
                          listing_price / 2 / price);
    }
}

fixed_bits ledger::cost_with_own_pair(std::span<const event> events) {
    for (const event coded : events)
        ++counts_[coded.symbol()];
    count_summary sums;
    std::uint32_t singletons = 0;
    for (const event coded : events) {
        const std::uint32_t count = counts_[coded.symbol()];
        singletons += count == 1 ? 1 : 0;
        if (count > 1)
            sums.add(count, false);
        counts_[coded.symbol()] = 0;
    }
    sums.add(std::max(singletons, 1U), true);
    // Some of the symbols will follow each other, and be cheaper to list.
    return sums.with_new_pair() - sums.description() / 4 + singletons * escape_price;
}

void ledger::settle(std::vector<fixed_bits>& costs) {
    std::uint32_t start = 0;
    for (totals& account : accounts_) // `events` now says where the next one goes
        start += std::exchange(account.events, start);
    sorted_.resize(entries_.size());
    for (const auto [account, coded] : entries_)
        sorted_[accounts_[account].events++] = coded;
    costs.clear();
    start = 0;
    for (const totals& account : accounts_) {
        const auto events =
            std::span(sorted_).first(account.events).subspan(std::exchange(start, account.events));
        fixed_bits cost = 0;
        for (const event coded : events)
            cost += shared_prices_[coded.shared()][coded.symbol()];
        if (events.size() > 16)
            cost = std::min(cost, cost_with_own_pair(events));
        costs.push_back(cost + account.raw_bits * one_bit);
    }
}

} // namespace aifv::detail
