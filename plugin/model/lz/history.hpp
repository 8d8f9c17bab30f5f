#pragma once

#include "entropy/raw_memory.hpp"
#include "model/alphabets.hpp"

#include <vector>

namespace aifv::detail {

/// In a skeleton, every digit of the original is inside some variable, which frees two of them.
inline constexpr std::uint8_t variable_mark = '0';
inline constexpr std::uint8_t end_mark = '1';

inline constexpr std::size_t max_skeleton_size = 16384;

/// Plain text has a known size; a skeleton runs to its end_mark.
enum class text_kind : std::uint8_t { plain, skeleton };

/// What the last copies leave for the next to refer to.
struct copy_memory {
    std::array<std::uint32_t, 3> distances{1, 2, 3};
    std::uint32_t last_end = 0; ///< Where the last copy stopped reading.

    void note(std::uint32_t position, std::uint32_t distance, std::uint32_t length) {
        if (distance != distances[0])
            distances = {distance, distances[0],
                         distance == distances[1] ? distances[2] : distances[1]};
        last_end = position - distance + length;
    }
};

/// What a copy can draw on: the segment's lz and stored blocks, and its skeletons. The encoder and
/// the decoder keep it alike.
struct lz_history {
    byte_buffer text;
    std::vector<std::uint32_t> skeleton_starts;
    copy_memory copies;

    /// Forgets all but the text.
    void forget() {
        skeleton_starts.clear();
        copies = {};
    }
};

/// The context for the text symbol after each literal.
inline constexpr auto context_after_literal = [] {
    std::array<std::uint8_t, 256> contexts{};
    for (unsigned byte = 0; byte < 256; ++byte) {
        unsigned kind = 2; // punctuation
        if (byte >= 'a' && byte <= 'z')
            kind = byte == 'a' || byte == 'o' || byte == 'u' ? 3
                   : byte == 'e'                             ? 4
                   : byte == 'i'                             ? 5
                                                             : 6;
        else if (byte >= 'A' && byte <= 'Z')
            kind = 7;
        else if (byte >= '0' && byte <= '9')
            kind = 8;
        else if (byte == ' ')
            kind = 9;
        else if (byte < ' ')
            kind = 10;
        else if (byte > '~')
            kind = 11;
        contexts[byte] = static_cast<std::uint8_t>(context::text_after + kind);
    }
    return contexts;
}();
inline constexpr unsigned context_at_start = context::text_after;
inline constexpr unsigned context_after_copy = context::text_after + 1;

/// The context for a copy's source, from its text symbol and that symbol's context.
constexpr unsigned source_context(unsigned symbol, unsigned text_context) {
    if (text_context == context_at_start)
        return context::source_for;
    if (symbol == text_symbol::copy_to_end)
        return context::source_for + 1;
    return context::source_for + (symbol < text_symbol::copy + 2 ? 2 : 3);
}

} // namespace aifv::detail
