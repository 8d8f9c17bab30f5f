#include "model/block_decoder.hpp"

#include "model/cost_report.hpp"
#include "model/log/utf16.hpp"
#include "model/lz/lz_decoder.hpp"

namespace aifv::detail {
namespace {

bool any_context(unsigned /*unused*/) {
    return true;
}

std::size_t take_count(symbol_reader& in, std::size_t room) {
    const std::uint64_t count = 1 + in.take_number(count_buckets, in.take(context::count));
    require(count <= room, "a block is longer than it may be");
    return static_cast<std::size_t>(count);
}

} // namespace

void block_decoder::reset(format_version version) {
    version_ = version;
    trees_ = {};
    lanes_.reset(version);
    history_.text.clear();
    forget_models();
    codes_are_stale_ = true;
}

void block_decoder::forget_models() {
    history_.forget();
    vocabulary_.clear();
    log_is_stale_ = true;
}

void block_decoder::limit_history() {
    if (version_ != format_version::one &&
        history_.text.size() + vocabulary_.words().size() > max_kept_text) {
        history_.text.clear();
        forget_models();
    }
}

std::size_t block_decoder::memory() const {
    constexpr std::size_t codes_and_lists = std::size_t{128} << 10;
    return codes_and_lists + 2 * history_.text.size() + vocabulary_.words().size() +
           (log_ ? log_->memory() : 0);
}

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
    if (kind == block_kind::run) {
        require(payload.size() == 1, "a run is not of one byte");
        std::ranges::fill(room, payload[0]);
        return {room};
    }
    limit_history();
    if (forgets_models(kind))
        forget_models();
    switch (kind) {
    case block_kind::stored:
        require(payload.size() <= room.size(), "a block is longer than it may be");
        history_.text.append(payload);
        return {history_.text.view().last(payload.size())};
    case block_kind::bytes:
        return {room, lanes_.decode(payload, room, trees_, tally)};
    case block_kind::log:
    case block_kind::log_utf16:
        return decode_log(kind, payload, room, tally);
    default:
        return decode_lz_or_bytes(kind, payload, room, tally);
    }
}

code_book& block_decoder::start_symbols() {
    code_book& codes = codes_.get();
    if (std::exchange(codes_are_stale_, false))
        codes.reset(contexts_of(version_));
    return codes;
}

block_decoder::decoded block_decoder::decode_lz_or_bytes(block_kind kind, byte_view payload,
                                                         std::span<std::uint8_t> room,
                                                         symbol_tally* tally) {
    code_book& codes = start_symbols();
    bit_reader bits(payload);
    decoded result{{}, codes.read_pairs(bits, any_context)};
    const bool is_text = kind == block_kind::lz && version_ != format_version::one;
    std::uint8_t& tree = trees_[is_text ? text_lane : value_lane];
    symbol_reader in(bits, codes, tree, tally);
    const std::size_t count = take_count(in, room.size());
    if (kind == block_kind::lz) {
        in = decode_plain_text(in, history_, version_, count);
        result.block = history_.text.view().last(count);
    } else {
        for (std::uint8_t& byte : room.first(count))
            byte = static_cast<std::uint8_t>(in.take(context::byte));
        result.block = room.first(count);
    }
    tree = static_cast<std::uint8_t>(in.finish_block());
    return result;
}

/// Returns whether a list of pairs for the body comes next.
bool block_decoder::read_vocabulary(bit_reader& bits, std::size_t size, symbol_tally* tally,
                                    unsigned& new_pairs) {
    code_book& codes = start_symbols();
    vocabulary_.read_none();
    if (version_ == format_version::one)
        return true;
    unsigned ones = 0;
    while (ones < static_cast<unsigned>(news::any) && bits.take(1) != 0)
        ++ones;
    const auto brought = static_cast<news>(ones);
    std::uint32_t skeletons = brought == news::one_skeleton ? 1 : 0;
    std::uint32_t words = brought == news::one_word ? 1 : 0;
    if (brought == news::any) {
        new_pairs += codes.read_pairs(bits, context::serves_text);
        skeletons = bits.take_gamma();
        words = bits.take_gamma();
    }
    if (skeletons + words != 0) {
        symbol_reader in(bits, codes, trees_[text_lane], tally);
        vocabulary_.read(in, history_, skeletons, words, size);
        trees_[text_lane] = static_cast<std::uint8_t>(in.end_lane(bits));
    }
    return brought == news::any;
}

const vocabulary& block_decoder::read_vocabulary_only(byte_view payload, std::size_t size) {
    limit_history();
    bit_reader bits(payload);
    unsigned new_pairs = 0;
    read_vocabulary(bits, size, nullptr, new_pairs);
    return vocabulary_;
}

block_decoder::decoded block_decoder::decode_log(block_kind kind, byte_view payload,
                                                 std::span<std::uint8_t> room,
                                                 symbol_tally* tally) {
    decoded result;
    bit_reader bits(payload);
    if (read_vocabulary(bits, room.size(), tally, result.new_pairs))
        result.new_pairs += codes_->read_pairs(
            bits, version_ == format_version::one ? any_context : context::serves_values);
    symbol_reader in(bits, codes_.get(), trees_[value_lane], tally);
    if (std::exchange(log_is_stale_, false))
        log_.get().reset(version_);
    const std::span text(kind == block_kind::log ? room.data() : squeezed_.prepare(room.size()),
                         room.size());
    result.block = log_->decode(in, {history_, vocabulary_}, take_count(in, room.size()), text);
    if (kind == block_kind::log_utf16)
        result.block = restore_utf16(result.block, room);
    trees_[value_lane] = static_cast<std::uint8_t>(in.finish_block());
    return result;
}

} // namespace aifv::detail
