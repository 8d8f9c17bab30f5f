#pragma once

// Runs a coder into a string that grows as needed. None of this touches Python.

#include <aifv/codec.hpp>

#include <algorithm>
#include <string>

namespace aifv::python {

/// Adds room to the end of `out`, up to a size of `most`, and keeps what `step` produces there.
template <class Step>
progress produce_onto(std::string& out, std::size_t most, Step step) {
    const std::size_t size = out.size();
    out.resize(size + std::min(most - size, 4096 + std::min<std::size_t>(size, 1 << 20)));
    const progress made = step(std::as_writable_bytes(std::span(out).subspan(size)));
    out.resize(size + made.produced);
    return made;
}

/// Gives the coder all of `in`, and appends its output to `out`.
inline void encode_onto(std::string& out, encoder& coder, std::span<const std::byte> in,
                        then next) {
    for (progress made; !made.done; in = in.subspan(made.consumed)) {
        made = produce_onto(out, std::string::npos, [&](std::span<std::byte> room) {
            return coder.encode(in, room, next);
        });
    }
}

} // namespace aifv::python
