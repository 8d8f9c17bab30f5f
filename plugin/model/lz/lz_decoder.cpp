#include "model/lz/lz_decoder.hpp"

namespace aifv::detail {
namespace {

AIFV_ALWAYS_INLINE std::uint64_t take_distance(symbol_reader& in, const lz_history& history,
                                               unsigned where, std::uint64_t position) {
    using namespace source_symbol;
    const unsigned symbol = in.take(where, context::source);
    if (symbol >= distance)
        return 1 + in.take_number<distance_buckets>(symbol - distance);
    if (symbol < resume)
        return history.copies.distances[symbol - recent];
    if (symbol < skeleton)
        return position - history.copies.last_end - in.take_number<count_buckets>(symbol - resume);
    const std::uint64_t age = in.take_number<count_buckets>(symbol - skeleton);
    require(age < history.skeleton_starts.size(),
            "a copy starts at a skeleton that does not exist");
    return position - history.skeleton_starts[history.skeleton_starts.size() - 1 - age];
}

AIFV_ALWAYS_INLINE void copy_back(std::uint8_t* to, std::size_t distance, std::size_t length) {
    if (distance >= 32) {
        copy_with_overrun(to, to - distance, length);
        return;
    }
    for (const std::uint8_t* const end = to + length; to != end; ++to)
        *to = *(to - distance);
}

template <text_kind Kind>
AIFV_ALWAYS_INLINE symbol_reader decode_text(symbol_reader in, lz_history& history,
                                             std::size_t limit) {
    constexpr bool is_skeleton = Kind == text_kind::skeleton;
    history.text.prepare(limit);
    std::uint8_t* const text = history.text.data();
    std::size_t position = history.text.size();
    const std::size_t end = position + limit;
    unsigned text_context = context_at_start;
    bool ended = false;
    while (position < end && !ended) {
        const unsigned symbol = in.take(text_context, context::text);
        if (symbol < text_symbol::copy_to_end) {
            text[position++] = static_cast<std::uint8_t>(symbol);
            text_context = context_after_literal[symbol];
            ended = is_skeleton && symbol == end_mark;
            continue;
        }
        ended = symbol == text_symbol::copy_to_end;
        std::size_t length =
            ended ? 0 : min_copy + in.take_number<length_buckets>(symbol - text_symbol::copy);
        const std::uint64_t distance =
            take_distance(in, history, source_context(symbol, text_context), position);
        require(distance - 1 < position, "a copy starts outside the history");
        if (ended) {
            const std::uint8_t* const source = text + position - distance;
            const void* const mark =
                std::memchr(source, end_mark, std::min<std::size_t>(distance, end - position));
            require(is_skeleton && mark != nullptr, "a copy finds no end of a skeleton");
            length = static_cast<std::size_t>(static_cast<const std::uint8_t*>(mark) - source) + 1;
        }
        require(length <= end - position, "a copy is too long");
        copy_back(text + position, distance, length);
        history.copies.note(static_cast<std::uint32_t>(position),
                            static_cast<std::uint32_t>(distance),
                            static_cast<std::uint32_t>(length));
        position += length;
        text_context = context_after_copy;
    }
    if (is_skeleton) {
        require(ended && position > history.text.size() + 1, "a skeleton is empty or too long");
        history.skeleton_starts.push_back(static_cast<std::uint32_t>(history.text.size()));
    }
    history.text.set_size(position);
    return in;
}

template <text_kind Kind>
symbol_reader decode_tuned(const symbol_reader& in, lz_history& history, std::size_t limit) {
    if (in.tallies())
        return decode_text<Kind>(in, history, limit);
    return run_for_cpu([&] { return decode_text<Kind>(in.without_tally(), history, limit); });
}

} // namespace

symbol_reader decode_plain_text(symbol_reader in, lz_history& history, std::size_t size) {
    return decode_tuned<text_kind::plain>(in, history, size);
}

symbol_reader decode_skeleton_text(symbol_reader in, lz_history& history) {
    return decode_tuned<text_kind::skeleton>(in, history, max_skeleton_size);
}

} // namespace aifv::detail
