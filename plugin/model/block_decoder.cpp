#include "model/block_decoder.hpp"

#include "model/cost_report.hpp"
#include "model/log/utf16.hpp"
#include "model/lz/lz_decoder.hpp"

#include <functional>

namespace aifv::detail {
namespace {

std::size_t take_count(symbol_reader& in, std::size_t room) {
    const std::uint64_t count = 1 + in.take_number(count_buckets, in.take(context::count));
    require(count <= room, "a block is longer than it may be");
    return static_cast<std::size_t>(count);
}

} // namespace

void block_decoder::reset(format_version version, const block_decoder* origin) {
    origin_ = origin;
    version_ = models_of(version);
    earlier_.reset(feature::repeats.is_in(version));
    reset_models();
}

void block_decoder::reset_models() {
    trees_ = {};
    lanes_.reset(version_);
    start_from(origin_);
    codes_are_stale_ = true;
}

void block_decoder::start_from(const block_decoder* origin) {
    base_ = origin;
    history_.reset(origin != nullptr ? &origin->history_ : nullptr);
    vocabulary_.reset(origin != nullptr ? &origin->vocabulary_ : nullptr);
    log_is_stale_ = true;
}

std::vector<context_pair> block_decoder::settle(byte_view pairs) {
    history_.settle();
    start_log().settle();
    codes_are_stale_ = true;
    std::vector<context_pair> listed;
    bit_reader bits(pairs);
    start_symbols().read_pairs(bits, any_context, &listed);
    bits.expect_end(0);
    for (const auto& [context, pair] : listed)
        require(pair.back().symbol == contexts_of(version_).alphabets[context],
                "a code has no escape");
    return listed;
}

void block_decoder::forget_models() {
    history_.forget();
    vocabulary_.reset(base_ != nullptr ? &base_->vocabulary_ : nullptr);
    log_is_stale_ = true;
}

void block_decoder::limit_history() {
    if (feature::long_segments.is_in(version_) &&
        history_.text.size() + vocabulary_.words().size() > max_kept_text)
        start_from(nullptr);
}

std::size_t block_decoder::memory() const {
    constexpr std::size_t codes_and_lists = std::size_t{128} << 10;
    return codes_and_lists + 2 * history_.text.size() + vocabulary_.words().size() +
           earlier_.memory() + (log_ ? log_->memory() : 0);
}

byte_view block_decoder::decode(block_kind kind, byte_view payload, std::span<std::uint8_t> room,
                                block_report* report) {
    if (report == nullptr) {
        const byte_view block = decode_payload(kind, payload, room, nullptr).block;
        earlier_.add(kind, payload, block);
        return block;
    }
    symbol_tally tally;
    report->start_trees.assign(trees_.begin(), trees_.end());
    const auto [block, new_pairs] = decode_payload(kind, payload, room, &tally);
    earlier_.add(kind, payload, block);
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
    if (kind == block_kind::repeat)
        return {decode_repeat(payload, room.size())};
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
    case block_kind::rewritten_log:
        return decode_log(kind, payload, room, tally);
    default:
        return decode_lz_or_bytes(kind, payload, room, tally);
    }
}

byte_view block_decoder::decode_repeat(byte_view payload, std::size_t size) {
    require(earlier_.is_available() && payload.size() == repeat_source::payload_size,
            "no block or marker of this kind may stand here");
    // Decoding all blocks again leaves the models as they are now.
    const std::span<std::uint8_t> data = earlier_.with_room(
        size, [&] { reset_models(); }, std::bind_front(&block_decoder::decode_again, this));
    const auto [distance, is_whole_lines] = repeat_source::from_payload(payload.data());
    const std::size_t start = data.size() - size;
    require(distance != 0 && distance <= start, "a repeat starts outside its segment");
    // What has been copied is a whole number of periods, so each step can be twice as long.
    for (std::size_t done = 0; done < size; done += done + distance)
        std::memcpy(&data[start + done], &data[start - distance],
                    std::min(done + distance, size - done));
    require(!is_whole_lines || repeats_whole_lines(data, start, size, distance),
            "a repeat is not of whole lines");
    return data.last(size);
}

code_book& block_decoder::start_symbols() {
    code_book& codes = codes_.get();
    if (std::exchange(codes_are_stale_, false))
        codes.reset(contexts_of(version_), origin_ != nullptr ? &*origin_->codes_ : nullptr);
    return codes;
}

log_decoder& block_decoder::start_log() {
    log_decoder& log = log_.get();
    if (log_is_stale_)
        log.reset(version_, base_ != nullptr ? &*base_->log_ : nullptr);
    log_is_stale_ = false;
    return log;
}

block_decoder::decoded block_decoder::decode_lz_or_bytes(block_kind kind, byte_view payload,
                                                         std::span<std::uint8_t> room,
                                                         symbol_tally* tally) {
    code_book& codes = start_symbols();
    bit_reader bits(payload);
    decoded result{{}, codes.read_pairs(bits, any_context)};
    const bool is_text = kind == block_kind::lz && feature::vocabularies.is_in(version_);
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
    if (!feature::vocabularies.is_in(version_))
        return true;
    unsigned ones = 0;
    while (ones < static_cast<unsigned>(block_additions::any) && bits.take(1) != 0)
        ++ones;
    const auto brought = static_cast<block_additions>(ones);
    std::uint32_t skeletons = brought == block_additions::one_skeleton ? 1 : 0;
    std::uint32_t words = brought == block_additions::one_word ? 1 : 0;
    if (brought == block_additions::any) {
        new_pairs += codes.read_pairs(bits, context::serves_text);
        skeletons = bits.take_gamma();
        words = bits.take_gamma();
    }
    if (skeletons + words != 0) {
        symbol_reader in(bits, codes, trees_[text_lane], tally);
        vocabulary_.read(in, history_, skeletons, words, size);
        trees_[text_lane] = static_cast<std::uint8_t>(in.end_lane(bits));
    }
    return brought == block_additions::any;
}

std::size_t block_decoder::open_log(block_kind kind, byte_view payload, std::size_t size,
                                    bit_reader& bits) const {
    bits.skip(kind == block_kind::rewritten_log && feature::sorted_keys.is_in(version_) ? 1 : 0);
    return has_sorted_keys(kind, payload) ? std::min(sorted_text::max_growth * size, max_block_size)
                                          : size;
}

const vocabulary& block_decoder::read_vocabulary_only(block_kind kind, byte_view payload,
                                                      std::size_t size) {
    limit_history();
    bit_reader bits(payload);
    unsigned new_pairs = 0;
    read_vocabulary(bits, open_log(kind, payload, size, bits), nullptr, new_pairs);
    return vocabulary_;
}

block_decoder::decoded block_decoder::decode_log(block_kind kind, byte_view payload,
                                                 std::span<std::uint8_t> room,
                                                 symbol_tally* tally) {
    decoded result;
    bit_reader bits(payload);
    const std::size_t most_text = open_log(kind, payload, room.size(), bits);
    if (read_vocabulary(bits, most_text, tally, result.new_pairs))
        result.new_pairs += codes_->read_pairs(
            bits, feature::vocabularies.is_in(version_) ? context::serves_values : any_context);
    symbol_reader in(bits, codes_.get(), trees_[value_lane], tally);
    const std::span text(kind == block_kind::log ? room.data() : rewritten_.prepare(most_text),
                         most_text);
    result.block = start_log().decode(in, {history_, vocabulary_}, take_count(in, most_text), text);
    if (has_sorted_keys(kind, payload))
        result.block = unsorter_.restore(result.block, room);
    else if (kind == block_kind::rewritten_log)
        result.block = restore_utf16(result.block, room);
    trees_[value_lane] = static_cast<std::uint8_t>(in.finish_block());
    return result;
}

} // namespace aifv::detail
