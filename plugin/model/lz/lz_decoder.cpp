// The lz model's decoder. Each symbol is a literal or opens a copy, whose source is a second
// symbol.
//
// The reader is passed by value, so that its state stays in registers, and copies move 32 bytes at
// a time into the slack behind the history. The loop is compiled apart for plain text, which needs
// no lists, edges or end marks.

#include "model/lz/lz_decoder.hpp"

#include "model/lz/known_words.hpp"

namespace aifv::detail {
namespace {

/// `list` is the byte whose list a listed source comes from.
AIFV_ALWAYS_INLINE std::uint64_t take_distance(symbol_reader& in, const lz_history& history,
                                               unsigned where, std::uint64_t position,
                                               std::uint8_t list) {
    using namespace source_symbol;
    const unsigned symbol = in.take(where, context::source);
    if (symbol >= distance)
        return 1 + in.take_number(distance_buckets, symbol - distance);
    if (symbol < resume)
        return history.copies.distances[symbol - recent];
    if (symbol < listed)
        return position - history.copies.last_end - in.take_number(count_buckets, symbol - resume);
    const std::uint64_t age = in.take_number(count_buckets, symbol - listed);
    require(history.sources.has(list, age), "a copy starts at a listed place that does not exist");
    return position - history.sources.place(list, static_cast<std::uint32_t>(age));
}

AIFV_ALWAYS_INLINE void copy_back(std::uint8_t* to, std::size_t distance, std::size_t length) {
    if (distance >= 32) {
        copy_with_overrun(to, to - distance, length);
        return;
    }
    for (const std::uint8_t* const end = to + length; to != end; ++to)
        *to = *(to - distance);
}

AIFV_ALWAYS_INLINE std::uint32_t length_to_end(const std::uint8_t* source, std::size_t most) {
    const void* const mark = std::memchr(source, end_mark, most);
    require(mark != nullptr, "a copy finds no end of a skeleton");
    return static_cast<std::uint32_t>(static_cast<const std::uint8_t*>(mark) - source) + 1;
}

/// The edge must lie before `end`.
AIFV_ALWAYS_INLINE std::uint32_t length_to_edge(const copy_edges& edges, std::uint32_t source,
                                                std::uint32_t passed, std::uint32_t end) {
    std::uint32_t edge = edges.next(source + min_copy, end);
    for (; passed > 0; --passed)
        edge = edges.next(edge + 1, end);
    require(edge < end, "a copy finds no edge");
    return edge - source;
}

template <text_kind Kind>
AIFV_ALWAYS_INLINE symbol_reader decode_text(symbol_reader in, lz_history& history,
                                             format_version version, std::size_t limit) {
    constexpr bool is_skeleton = Kind == text_kind::skeleton;
    const bool lists_all = feature::listed_text.is_in(version);
    history.text.prepare(limit);
    std::uint8_t* const text = history.text.data();
    const auto start = static_cast<std::uint32_t>(history.text.size());
    const auto end = static_cast<std::uint32_t>(start + limit);
    if (is_skeleton)
        history.edges.cover(end);
    std::uint32_t position = start;
    unsigned text_context = context_at_start;
    std::uint8_t before = end_mark;
    bool ended = false;
    while (position < end && !ended) {
        const unsigned symbol = in.take(text_context, context::text);
        if (symbol < text_symbol::copy_to_end) {
            if (is_skeleton && lists_all)
                history.sources.add(std::exchange(before, static_cast<std::uint8_t>(symbol)),
                                    position);
            text[position++] = static_cast<std::uint8_t>(symbol);
            text_context = context_after_literal[symbol];
            ended = is_skeleton && symbol == end_mark;
            continue;
        }
        if (symbol >= text_symbol::known_word) {
            require(is_skeleton, "a known word stands outside a skeleton");
            const word_tier tier{static_cast<unsigned>(in.take_raw(word_tier::bits))};
            history.sources.add(before, position);
            position += spell_known_word(
                text + position,
                tier.first_rank() + static_cast<unsigned>(in.take_raw(tier.place_bits())),
                static_cast<letter_case>(symbol - text_symbol::known_word));
            before = text[position - 1];
            text_context = context::text_after_word;
            continue;
        }
        ended = symbol == text_symbol::copy_to_end;
        const bool to_edge = symbol >= text_symbol::copy_to_edge;
        require(is_skeleton || !(ended || to_edge), "a copy finds no end of a skeleton");
        std::uint32_t length = 0;
        if (is_skeleton && to_edge)
            length = static_cast<std::uint32_t>(
                in.take_number(count_buckets, symbol - text_symbol::copy_to_edge));
        else if (!ended)
            length = min_copy + static_cast<std::uint32_t>(
                                    in.take_number(length_buckets, symbol - text_symbol::copy));
        const std::uint64_t far =
            take_distance(in, history, source_context(symbol, text_context), position, before);
        require(far - 1 < position, "a copy starts outside the history");
        const auto distance = static_cast<std::uint32_t>(far);
        const std::uint32_t source = position - distance;
        if (is_skeleton && (ended || to_edge)) {
            const std::uint32_t most = std::min(distance, end - position);
            length = ended ? length_to_end(text + source, most)
                           : length_to_edge(history.edges, source, length, source + most);
        }
        require(length <= end - position, "a copy is too long");
        copy_back(text + position, distance, length);
        history.copies.note(position, distance, length);
        if (is_skeleton && lists_all) {
            history.sources.add(std::exchange(before, text[position + length - 1]), position);
            history.edges.set(position);
            history.edges.set(position + length);
        }
        position += length;
        text_context = context_after_copy;
    }
    if (is_skeleton) {
        require(ended && position > start + 1, "a skeleton is empty or too long");
        if (!lists_all)
            history.sources.add(end_mark, start);
    }
    history.text.set_size(position);
    return in;
}

template <text_kind Kind>
symbol_reader decode_for_cpu(const symbol_reader& in, lz_history& history, format_version version,
                             std::size_t limit) {
    if (in.tallies())
        return decode_text<Kind>(in, history, version, limit);
    return run_for_cpu(
        [&] { return decode_text<Kind>(in.without_tally(), history, version, limit); });
}

} // namespace

symbol_reader decode_plain_text(symbol_reader in, lz_history& history, format_version version,
                                std::size_t size) {
    return decode_for_cpu<text_kind::plain>(in, history, version, size);
}

symbol_reader decode_skeleton_text(symbol_reader in, lz_history& history, format_version version) {
    return decode_for_cpu<text_kind::skeleton>(in, history, version, max_skeleton_size);
}

} // namespace aifv::detail
