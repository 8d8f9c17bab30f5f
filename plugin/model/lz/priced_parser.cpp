#include "model/lz/priced_parser.hpp"

#include "code/fixed_log.hpp"

namespace aifv::detail {
namespace {

constexpr std::uint32_t stretch_size = 4096;
/// A copy this long is taken without looking further.
constexpr std::uint32_t ample_copy = 256;
/// How much shorter than its match a copy is tried, and how near a match's end a search pays.
constexpr std::uint32_t margin = 16;

} // namespace

void lz_prices::refresh(std::span<row> kin, unsigned alphabet) {
    // A context that has seen little goes by what its kin have seen.
    constexpr std::uint64_t borrowed = 48;
    std::array<std::uint64_t, text_symbol::count> pooled{};
    std::uint64_t pooled_total = 0;
    for (unsigned symbol = 0; symbol < alphabet; ++symbol) {
        pooled[symbol] = symbol >= ' ' && symbol <= '~' ? 3 : 1;
        for (const row& one : kin)
            pooled[symbol] += one.counts[symbol];
        pooled_total += pooled[symbol];
    }
    for (row& one : kin) {
        std::uint64_t total = borrowed;
        for (const std::uint32_t count : one.counts)
            total += count;
        const fixed_bits whole = fixed_log2(total * pooled_total);
        for (unsigned symbol = 0; symbol < alphabet; ++symbol) {
            const fixed_bits price =
                whole - fixed_log2(one.counts[symbol] * pooled_total + borrowed * pooled[symbol]);
            one.prices[symbol] =
                static_cast<std::uint16_t>(std::max<fixed_bits>(price * 16 / one_bit, 7));
            one.counts[symbol] -= total > 8192 ? one.counts[symbol] / 4 : 0;
        }
    }
}

void lz_prices::refresh() {
    refresh(std::span(rows_).first(context::text_classes), text_symbol::count);
    refresh(std::span(rows_).last(context::source_classes), source_symbol::count);
    next_refresh_ = counted_ + std::clamp(counted_ / 4, 128U, 8192U);
}

void priced_parser::offer_copy(const lz_history& history, lz_copy copy, std::uint32_t shortest,
                               bool is_skeleton) {
    const std::uint32_t at = copy.position - start_;
    const node from = nodes_[at];
    const bucketed source = source_symbol_for(history, from.memory, copy, from.context);
    const bool ends = is_skeleton && copy.position + copy.length == history.text.size();
    if (nodes_.size() <= at + copy.length)
        nodes_.resize(at + copy.length + 1);
    shortest = std::max({shortest, min_copy, copy.length - std::min(copy.length, margin)});
    for (std::uint32_t length = shortest; length <= copy.length; ++length) {
        const bucketed coded = length_symbol(length, ends && length == copy.length);
        const std::uint32_t cost = from.cost + prices_.of(from.context, coded) +
                                   prices_.of(source_context(coded.symbol, from.context), source);
        node& to = nodes_[at + length];
        if (cost < to.cost) {
            to = {cost, length, copy.distance, context_after_copy, from.memory};
            to.memory.note(copy.position, copy.distance, length);
        }
    }
}

priced_parser::stretch priced_parser::parse(const lz_history& history, match_finder& finder,
                                            int attempts, std::uint32_t start, unsigned context,
                                            text_kind kind) {
    const std::uint8_t* const text = history.text.data();
    const auto end = static_cast<std::uint32_t>(history.text.size());
    start_ = start;
    nodes_.assign(1, {0, 0, 0, context, history.copies});
    lz_copy ample;
    std::uint32_t at = 0;
    for (; start + at < end && ample.length == 0 &&
           (at < stretch_size || (at + 1 < nodes_.size() && at < 2 * stretch_size));
         ++at) {
        const std::uint32_t position = start + at;
        if (nodes_.size() == at + 1)
            nodes_.emplace_back();
        const node here = nodes_[at];
        if (here.cost == node{}.cost)
            continue;
        const std::uint32_t cost = here.cost + prices_.of(here.context, {text[position]});
        const bool outdone = nodes_[at + 1].cost <= here.cost; // deep inside a good copy
        if (cost < nodes_[at + 1].cost && nodes_.size() - at <= margin)
            nodes_[at + 1] = {cost, 1, 0, context_after_literal[text[position]], here.memory};
        if (outdone)
            continue;

        std::uint32_t shortest = 0;
        const auto offer = [&](std::uint32_t distance, std::uint32_t length) {
            if (length >= ample_copy && length > ample.length)
                ample = {position, distance, length};
            else if (length >= min_copy && length < ample_copy)
                offer_copy(history, {position, distance, length}, shortest,
                           kind == text_kind::skeleton);
        };
        for (const std::uint32_t distance : here.memory.distances)
            if (distance <= position)
                offer(distance,
                      common_length(text + position - distance, text + position, end - position));
        // A copy that stops well short of where another already gets cannot win.
        const auto ahead = static_cast<std::uint32_t>(nodes_.size() - 1 - at);
        finder.index_until(position);
        finder.search(position, ahead - std::min(ahead, margin), attempts,
                      [&](std::uint32_t distance, std::uint32_t length) {
                          offer(distance, length);
                          shortest = length + 1;
                      });
    }

    copies_.clear();
    if (ample.length != 0) {
        copies_.push_back(ample);
        at = ample.position - start;
    }
    while (nodes_[at].cost == node{}.cost)
        --at;
    const std::uint32_t reached = start + at + ample.length;
    for (; at > 0; at -= nodes_[at].length)
        if (nodes_[at].distance != 0)
            copies_.push_back(
                {start + at - nodes_[at].length, nodes_[at].distance, nodes_[at].length});
    std::ranges::reverse(copies_);
    return {copies_, reached};
}

} // namespace aifv::detail
