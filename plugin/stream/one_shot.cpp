#include <aifv/codec.hpp>

#include "stream/encode/segment_encoder.hpp"
#include "stream/loaded_dictionary.hpp"
#include "stream/settings.hpp"

namespace aifv {
namespace {

using namespace detail;

constexpr std::size_t stored_block_size = std::size_t{1} << 20;

/// Tiny blocks or segments can cost more than compress_bound allows. Large stored ones never do.
std::size_t store_all(byte_view in, std::span<std::uint8_t> out, marker next) {
    byte_buffer bytes;
    const auto emit = [&] {
        std::ranges::copy(bytes.view(), out.subspan(next.position).begin());
        next.position += bytes.size();
        bytes.clear();
    };
    do {
        write_marker(bytes, next);
        const byte_view block =
            in.subspan(next.offset)
                .first(std::min<std::size_t>(in.size() - next.offset, stored_block_size));
        block_framer framer(next);
        if (!block.empty())
            framer.write(bytes, block_kind::stored, block, block, false);
        emit();
        next = framer.checks().next(marker_role::next, next.position);
    } while (next.offset < in.size());
    next.role = marker_role::end;
    next.dictionary.reset();
    write_marker(bytes, next);
    emit();
    return static_cast<std::size_t>(next.position);
}

error too_small(std::uint64_t offset, std::size_t size) {
    return {error_kind::over_limit, offset,
            "the output does not fit in " + std::to_string(size) + " bytes"};
}

} // namespace

std::size_t compress_bound(std::size_t size) {
    const std::size_t overhead = size / 4096 + 56;
    return size + std::min(overhead, std::numeric_limits<std::size_t>::max() - size);
}

std::size_t compress(std::span<const std::byte> in, std::span<std::byte> out,
                     const params& settings) {
    const std::size_t bound = compress_bound(in.size());
    const progress made =
        encoder(settings).encode(in, out.first(std::min(bound, out.size())), then::finish);
    if (made.done)
        return made.produced;
    if (out.size() < bound)
        throw too_small(out.size(), out.size());
    return store_all(as_view(in), as_room(out), first_marker_for(settings.dictionary));
}

std::size_t decompress(std::span<const std::byte> in, std::span<std::byte> out,
                       const params& settings) {
    decoder coder(settings);
    std::size_t consumed = 0;
    std::size_t produced = 0;
    for (;;) { // an error comes in the call after the last good bytes
        const progress made =
            coder.decode(in.subspan(consumed), out.subspan(produced), then::finish);
        consumed += made.consumed;
        produced += made.produced;
        if (made.done)
            return produced;
        if (made.produced == 0)
            throw too_small(in.size(), out.size());
    }
}

} // namespace aifv
