#include "model/block_decoder.hpp"

#include "model/cost_report.hpp"
#include "model/log/utf16.hpp"
#include "model/lz/lz_decoder.hpp"

namespace aifv::detail {

byte_view block_decoder::decode(block_kind kind, byte_view payload, std::span<std::uint8_t> room,
                                block_report* report) {
    if (report == nullptr)
        return decode_payload(kind, payload, room, nullptr).block;
    symbol_tally tally;
    report->start_trees.assign(trees_.begin(), trees_.end());
    const auto [block, new_pairs] = decode_payload(kind, payload, room, &tally);
    report->end_trees.assign(trees_.begin(), trees_.end());
    report->size = block.size();
    report->codes_built = new_pairs;
    report_costs(kind, tally, *report);
    return block;
}

block_decoder::decoded block_decoder::decode_payload(block_kind kind, byte_view payload,
                                                     std::span<std::uint8_t> room,
                                                     symbol_tally* tally) {
    if (forgets_models(kind)) {
        history_.forget();
        log_.reset();
    }
    switch (kind) {
    case block_kind::stored:
        require(payload.size() <= room.size(), "a block is longer than it may be");
        history_.text.append(payload);
        return {history_.text.view().last(payload.size())};
    case block_kind::run:
        require(payload.size() == 1, "a run is not of one byte");
        std::ranges::fill(room, payload[0]);
        return {room};
    case block_kind::bytes:
        return {room, lanes_.decode(payload, room, trees_, tally)};
    default:
        return decode_symbols(kind, payload, room, tally);
    }
}

block_decoder::decoded block_decoder::decode_symbols(block_kind kind, byte_view payload,
                                                     std::span<std::uint8_t> room,
                                                     symbol_tally* tally) {
    code_book& codes = codes_ ? *codes_ : codes_.emplace(model_contexts);
    bit_reader bits(payload);
    decoded result{{}, codes.read_pairs(bits)};
    symbol_reader in(bits, codes, trees_[0], tally);
    const std::uint64_t count = 1 + in.take_number<count_buckets>(in.take(context::count));
    require(count <= room.size(), "a block is longer than it may be");
    if (kind >= block_kind::log) {
        const std::span text(kind == block_kind::log ? room.data() : squeezed_.prepare(room.size()),
                             room.size());
        result.block = text.first(log_.get().decode(in, history_, count, text));
        if (kind == block_kind::log_utf16)
            result.block = restore_utf16(result.block, room);
    } else if (kind == block_kind::lz) {
        in = decode_plain_text(in, history_, count);
        result.block = history_.text.view().last(count);
    } else {
        for (std::uint8_t& byte : room.first(count))
            byte = static_cast<std::uint8_t>(in.take(context::byte));
        result.block = room.first(count);
    }
    trees_[0] = static_cast<std::uint8_t>(in.finish_block());
    return result;
}

} // namespace aifv::detail
