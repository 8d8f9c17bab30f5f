#include "stream/segment_encoder.hpp"

namespace aifv::detail {

void block_framer::write(byte_buffer& out, block_kind kind, byte_view data, byte_view payload,
                         bool flushed) {
    const std::size_t start = out.size();
    const std::uint64_t seed = checks_.seed_for(data);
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
        const std::uint64_t hash = hash_bytes(out.view().subspan(start), seed);
        store(out.extend(check_size), static_cast<std::uint32_t>(hash));
        if (const byte_view frame = out.view().subspan(start); find_magic(frame) == frame.size())
            return checks_.add(data, frame, hash);
        // The key depends on the payload, so no input can be made to defeat every key in turn.
        header.kind = kind;
        header.mask = static_cast<std::uint32_t>(hash);
        out.set_size(start);
    }
}

void segment_encoder::start(const params& settings, std::uint64_t offset) {
    chooser_.reset(settings.model);
    blocks_.reset(effort_at(settings.level));
    framer_ = block_framer(offset);
}

void segment_encoder::add(byte_buffer& out, block_input input) {
    for (byte_view data = input.data; !data.empty();) {
        const auto before = static_cast<std::size_t>(data.data() - input.memory.data());
        const bool has_margins =
            before >= block_input::margin &&
            input.memory.size() - before - data.size() >= block_input::margin &&
            (input.memory[before - 1] == '\n' || input.memory[before - 1] == 0);
        const model_choice choice = chooser_.choose(data, has_margins);
        data = data.subspan(choice.block.size());
        payload_.clear();
        const block_kind kind = blocks_.encode(choice, payload_);
        framer_.write(out, kind, choice.block, payload_.view(), input.flushed && data.empty());
    }
}

} // namespace aifv::detail
