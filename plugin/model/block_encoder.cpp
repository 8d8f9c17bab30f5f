#include "model/block_encoder.hpp"

namespace aifv::detail {

void block_encoder::reset(const effort& level, const encoder_origin* origin) {
    effort_ = level;
    if (origin != nullptr && level.values.is_fast) // the fast way keeps no recipes and rankings
        effort_.values = effort_at(3).values;
    origin_ = base_ = origin;
    fixed_cut_.reset();
    has_blocks_ = origin != nullptr;
    verdict_.reset();
    learnt_.trees = {};
    if (learnt_.lanes)
        learnt_.lanes->reset();
    learnt_.models_are_stale = learnt_.log_is_stale = true;
    learnt_.saved = 0;
}

block_encoder::single_lane_models& block_encoder::models() {
    single_lane_models& all = learnt_.models.get();
    if (std::exchange(learnt_.models_are_stale, false)) {
        all.writer.reset(effort_.codes, origin_ != nullptr ? &origin_->codes : nullptr);
        all.text.reset(effort_.text, origin_ != nullptr ? &origin_->text : nullptr);
    }
    return all;
}

block_kind block_encoder::encode(const model_choice& choice, byte_buffer& out) {
    const byte_view block = choice.block;
    if (choice.kind == block_kind::run) {
        out.push_back(block[0]);
        return block_kind::run;
    }
    if (effort_.tries_cuts && !has_blocks_ && choice.kind >= block_kind::log &&
        block.size() >= small_block)
        choose_cut(choice, out);
    const block_kind kind = choice.kind != block_kind::bytes ? encode_with_better_model(choice, out)
                            : learnt_.lanes.get().encode(block, learnt_.lanes.get().count(block),
                                                         block.size(), learnt_.trees, out)
                                ? block_kind::bytes
                                : block_kind::stored;
    if (kind == block_kind::stored)
        out.append(block);
    has_blocks_ = true;
    return kind;
}

log_encoder::vocabulary_size block_encoder::run_model(const model_choice& choice) {
    const byte_view block = choice.block;
    lz_encoder& text = models().text;
    auto& [text_symbols, value_symbols] = models().lanes;
    text_symbols.clear();
    value_symbols.clear();
    log_encoder::vocabulary_size added;
    if (choice.kind >= block_kind::log) {
        if (std::exchange(learnt_.log_is_stale, false))
            learnt_.log.get().reset(effort_.values, fixed_cut_,
                                    base_ != nullptr ? &base_->log : nullptr);
        added = learnt_.log->encode({text_symbols, value_symbols}, text, choice.text,
                                    choice.has_margins, choice.ends);
    } else if (choice.kind == block_kind::lz) {
        text_symbols.put(only(context::count), count_buckets.of(block.size() - 1));
        const auto start = static_cast<std::uint32_t>(text.history().text.size());
        text.history().text.append(block);
        text.encode(text_symbols, start, text_kind::plain);
    } else {
        value_symbols.put(only(context::count), count_buckets.of(block.size() - 1));
        for (const std::uint8_t byte : block)
            value_symbols.put(only(context::byte), byte);
    }
    return added;
}

bool block_encoder::doubts_origin() {
    if (learnt_.models_are_stale || base_ == nullptr)
        return base_ == nullptr;
    const std::size_t recalled =
        models().text.copied_from_origin() +
        (learnt_.log_is_stale ? 0 : learnt_.log->recalled_text(base_->log));
    return recalled < models().lanes[0].events().size();
}

block_kind block_encoder::encode_with_model(const model_choice& choice, byte_buffer& out) {
    const byte_view block = choice.block;
    auto& [writer, lanes, text] = models();
    byte_buffer& history = text.history().text;
    const std::size_t words_size = !learnt_.log_is_stale ? learnt_.log->words_size()
                                   : base_ != nullptr    ? base_->log.words_size()
                                                         : 0;
    if (history.size() + words_size > max_kept_text) {
        text.drop_history();
        base_ = nullptr;
        learnt_.log_is_stale = true;
    }
    const auto history_size = static_cast<std::uint32_t>(history.size());
    const log_encoder::vocabulary_size added = run_model(choice);

    const std::size_t start = out.size();
    lane_trees trees_before = learnt_.trees;
    const std::size_t pairs_size = write_payload(choice, added, out);
    const bool kept = is_worth_keeping(choice, out.size() - start, pairs_size);
    const std::size_t size = kept ? out.size() - start : block.size();
    // Data with no structure but its byte frequencies does better without a model. That takes about
    // half a bit for a byte at least.
    other_payload_.clear();
    const bool is_beaten =
        choice.may_be_bytes && 16 * size > block.size() &&
        learnt_.lanes.get().encode(
            block, choice.counts != nullptr ? *choice.counts : learnt_.lanes.get().count(block),
            size, trees_before, other_payload_);
    if (kept && !is_beaten)
        return choice.kind;

    writer.retract_block();
    text.retract(history_size);
    learnt_.log_is_stale = true;
    learnt_.trees = trees_before;
    out.set_size(start);
    out.append(other_payload_.view());
    if (is_beaten)
        return block_kind::bytes;
    if (choice.kind != block_kind::small_bytes) // that model never reads the history
        history.append(block);
    return block_kind::stored;
}

std::size_t block_encoder::write_payload(const model_choice& choice,
                                         log_encoder::vocabulary_size added, byte_buffer& out) {
    single_lane_models& all = models();
    const auto& lanes = all.lanes;
    const bool has_pairs = all.writer.plan(lanes);
    bit_writer bits(out.prepare(all.writer.bound(lanes)));
    std::size_t pair_bits = 0;
    const auto write_pairs = [&](bool (*belongs)(unsigned)) {
        pair_bits -= bits.bits();
        all.writer.write_pairs(bits, belongs);
        pair_bits += bits.bits();
    };
    const auto write_lane = [&](const symbol_list& symbols, std::size_t lane) {
        if (!symbols.empty())
            learnt_.trees[lane] = static_cast<std::uint8_t>(
                all.writer.write_lane(bits, symbols, learnt_.trees[lane]));
    };
    if (choice.kind == block_kind::rewritten_log)
        bits.put(static_cast<unsigned>(choice.rewritten_as), 1);
    if (choice.kind < block_kind::log) {
        write_pairs(any_context);
        write_lane(lanes[0], text_lane);
    } else if (!has_pairs && added.skeletons + added.words <= 1) {
        const unsigned ones =
            static_cast<unsigned>(added.words != 0       ? block_additions::one_word
                                  : added.skeletons != 0 ? block_additions::one_skeleton
                                                         : block_additions::none);
        bits.put(low_bits(~0U, ones), ones + 1);
        write_lane(lanes[0], text_lane);
    } else {
        bits.put(low_bits(~0U, static_cast<unsigned>(block_additions::any)),
                 static_cast<unsigned>(block_additions::any));
        write_pairs(context::serves_text);
        bits.put_gamma(added.skeletons);
        bits.put_gamma(added.words);
        write_lane(lanes[0], text_lane);
        write_pairs(context::serves_values);
    }
    write_lane(lanes[1], value_lane);
    symbol_writer::write_raw_fields(bits, lanes);
    out.extend(bits.bytes());
    return pair_bits / 8;
}

/// Whether the coded block should be kept. If not, it is stored instead.
bool block_encoder::is_worth_keeping(const model_choice& choice, std::size_t size,
                                     std::size_t pairs_size) {
    auto saved = static_cast<std::int64_t>(choice.block.size()) - static_cast<std::int64_t>(size);
    // Two allowances favour the coded block. Storing would make the log model forget all, so it may
    // spend a little of what it has saved so far. And a small block's new pairs serve later blocks,
    // so their size is not held against it.
    const std::int64_t credit =
        choice.kind >= block_kind::log ? std::min<std::int64_t>(learnt_.saved, small_block) : 0;
    if (choice.block.size() < small_block)
        saved += static_cast<std::int64_t>(pairs_size);
    if (saved + credit <= 0)
        return false;
    learnt_.saved += saved;
    return true;
}

} // namespace aifv::detail
