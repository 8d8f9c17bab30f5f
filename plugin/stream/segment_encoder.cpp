#include "stream/segment_encoder.hpp"

#include "model/block_split.hpp"

namespace aifv::detail {

void block_framer::write(byte_buffer& out, block_kind kind, byte_view data, byte_view payload,
                         bool flushed) {
    const std::size_t start = out.size();
    const std::uint64_t data_hash = hash_bytes(data, chain_);
    block_header header{kind, flushed, {}, data.size(), payload.size()};
    if (flushed && kind == last_kind_ && tells_own_size(kind) &&
        payload.size() <= max_brief_payload && data.size() <= max_brief_block)
        header.kind.reset();
    last_kind_ = kind;

    out.prepare(payload.size() + 32);
    for (;;) {
        write_block_header(out, header);
        out.append(payload);
        if (header.mask)
            toggle_mask({out.data() + out.size() - payload.size(), payload.size()}, *header.mask);
        chain_ = hash_bytes(out.view().subspan(start), data_hash);
        store(out.extend(check_size), link());
        if (const byte_view frame = out.view().subspan(start); find_magic(frame) == frame.size())
            return;
        // The key depends on the payload, so no input can be made to defeat every key in turn.
        header.kind = kind;
        header.mask = link();
        out.set_size(start);
    }
}

void segment_encoder::add(byte_buffer& out, byte_view data, bool flushed) {
    while (!data.empty()) {
        const byte_view block = data.first(splits_ ? uniform_prefix(data) : data.size());
        data = data.subspan(block.size());
        payload_.clear();
        const block_kind kind = blocks_.encode(block, payload_);
        framer_.write(out, kind, block, payload_.view(), flushed && data.empty());
    }
}

} // namespace aifv::detail
