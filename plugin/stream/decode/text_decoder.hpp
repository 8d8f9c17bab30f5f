#pragma once

#include <aifv/codec.hpp>

#include "support/raw_memory.hpp"

#include <memory>
#include <optional>

namespace aifv::detail {

struct time_summary;

/// Some text, or else word of text that has been skipped.
struct text_piece {
    byte_view text{};
    std::uint64_t skipped_size = 0;
    std::uint64_t skipped_lines = 0; ///< If skip_rules::context has them counted.
    /// The times of the segment that is skipped, whole or in part, if skip_rules::times took them.
    std::shared_ptr<const time_summary> skipped_times{};
    bool is_rest_of_segment = false;

    [[nodiscard]] std::uint64_t size() const { return text.size() + skipped_size; }
};

/// Turns the bytes of one input, however they are split, into text.
class text_decoder {
public:
    text_decoder() = default;
    text_decoder(const text_decoder&) = delete;
    text_decoder& operator=(const text_decoder&) = delete;
    virtual ~text_decoder() = default;

    /// The next piece, which is never empty, and lasts until the next call if `in` does. Nothing
    /// once it has taken all of `in` and has no more to give. An aifv::error comes in the call
    /// after the last good text, and in every later one.
    virtual std::optional<text_piece> next(byte_view& in, then ahead) = 0;
};

} // namespace aifv::detail
