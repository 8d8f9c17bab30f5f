#pragma once

#include <aifv/archive.hpp>

#include "query/lines.hpp"
#include "stream/decode/output_limit.hpp"

namespace aifv::detail {

/// The k-th of n near-equal shares of a text, cut after line feeds. read_from(offset, visit) must
/// call visit(text) on the text from there on, while that returns true.
template <class ReadFrom>
byte_range share_of(std::uint64_t size, std::uint32_t k, std::uint32_t n, std::uint64_t max_output,
                    ReadFrom read_from) {
    const auto boundary = [&](std::uint64_t shares) {
        const std::uint64_t even = size / n * shares + size % n * shares / n;
        if (even == 0 || even == size)
            return even;
        std::uint64_t offset = even - 1;
        read_from(offset, [&](byte_view text) {
            const std::size_t end = line_end(text, 0);
            offset += end != 0 ? end : text.size();
            check_skipped(offset - even, max_output);
            return end == 0;
        });
        return offset;
    };
    return {boundary(k - 1), boundary(k)};
}

} // namespace aifv::detail
