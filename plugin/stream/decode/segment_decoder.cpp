#include "stream/decode/segment_decoder.hpp"

#include "stream/loaded_dictionary.hpp"

namespace aifv::detail {
namespace {

/// A last line without a line feed would need a skeleton of its own, so the encoder may add one.
byte_view message_in(byte_view data, std::size_t size) {
    require(data.size() == size || (data.size() == size + 1 && data.back() == '\n'),
            "a message has another size than its marker says");
    return data.first(size);
}

} // namespace

void segment_decoder::start(const marker& opening, const dictionary& given) {
    const origin* const start = origin_for(opening, given);
    blocks_.reset(opening.version, start != nullptr ? &start->decoder() : nullptr);
    checks_ = check_chain(opening);
    room_left_ = segment_limit(opening.version);
    too_long_ = feature::long_segments.is_in(opening.version) ? "a segment is longer than 32 MiB"
                                                              : "a segment is longer than 8 MiB";
    if ((message_size_ = opening.message_size)) {
        room_left_ = *message_size_ + 1;
        too_long_ = "a message is longer than its marker says";
    }
    last_kind_ = block_kind::log;
    has_summaries_ = feature::summaries.is_in(opening.version);
}

void segment_decoder::look_ahead(byte_view following) {
    constexpr int most_blocks = 64; // with more, they are flushed lines
    for (int blocks = 0; blocks < most_blocks; ++blocks) {
        const unit found = parse_unit(following);
        if (found.is != unit::type::block)
            return;
        if (found.block.kind == block_kind::repeat && !found.block.is_summary())
            return blocks_.expect_repeat();
        following = following.subspan(found.size);
    }
}

byte_view segment_decoder::decode(const block_header& header, byte_view frame,
                                  std::span<std::uint8_t> room, byte_buffer& scratch,
                                  block_report* report) {
    const block_kind kind = last_kind_ = header.kind.value_or(last_kind_);
    require(header.kind || tells_own_size(kind), "a block lacks its size");
    const std::size_t size = std::min(header.size, room_left_);
    require(size == header.size || (!header.kind && size != 0), too_long_);
    require(!header.is_summary() || has_summaries_, "a block's size is out of range");

    const byte_view checked = frame.first(frame.size() - check_size);
    const byte_view payload = payload_of(header, frame, unmasked_);

    const bool direct = header.kind && room.size() >= size;
    const std::span<std::uint8_t> target(
        direct ? room.data() : scratch.prepare(std::bit_ceil(size)), size);
    try {
        const byte_view data =
            header.is_summary() ? byte_view{} : blocks_.decode(kind, payload, target, report);
        require(!header.kind || data.size() == size, "a block is shorter than its header says");
        const byte_view kept = message_size_ ? message_in(data, *message_size_) : data;
        const std::uint64_t hash = hash_bytes(checked, checks_.seed_for(data));
        require(check_passes(hash, &frame[checked.size()]), "a block fails its check");
        checks_.add(kept, frame, hash);
        room_left_ -= kept.size();
        return kept;
    } catch (const malformed&) {
        if (direct) // leave no unverified bytes where the caller could see them
            std::ranges::fill(target, 0);
        throw;
    }
}

} // namespace aifv::detail
