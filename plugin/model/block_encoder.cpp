#include "model/block_encoder.hpp"

#include "model/log/utf16.hpp"

namespace aifv::detail {
namespace {

/// A smaller block says too little about its data, and cannot pay for lanes or for its own codes.
constexpr std::size_t small_block = 1024;
constexpr std::size_t shortest_run = 16;

constexpr std::array<search_effort, 9> efforts{{
    {2, 0, 4, 16},
    {2, 0, 8, 17},
    {3, 8, 8, 18},
    {4, 16, 12, 19},
    {6, 24, 16, 20},
    {8, 32, 16, 20},
    {24, 64, 64, 21},
    {16, 0, 0, 22, true},
    {64, 0, 0, 22, true},
}};

int least_gain_for(int level) {
    return 150 * std::max(0, 4 - level);
}

/// Codes the block quickly with each way of cutting it. Nothing means that adapting did best.
std::optional<cut> best_cut(byte_view block, const block_survey& found) {
    std::optional<cut> best;
    std::size_t least = ~std::size_t{0};
    for (const std::optional<cut> tried :
         std::array<std::optional<cut>, 4>{std::nullopt, cut::lines, cut::fields, cut::words}) {
        symbol_writer symbols(model_contexts, 0);
        lz_encoder text(efforts[6]);
        std::make_unique<log_encoder>(tried)->encode(symbols, text, block, found);
        byte_buffer payload;
        symbols.finish_block(payload, 0);
        if (payload.size() < least - least / 128) {
            least = payload.size();
            best = tried;
        }
    }
    return best;
}

bool is_run(byte_view block) {
    return block.size() >= shortest_run &&
           std::memcmp(block.data(), block.data() + 1, block.size() - 1) == 0;
}

} // namespace

block_encoder::block_encoder(aifv::model choice, int level) : choice_(choice), level_(level) {}

symbol_writer& block_encoder::symbols() {
    return symbols_ ? *symbols_ : symbols_.emplace(model_contexts, least_gain_for(level_));
}

lz_encoder& block_encoder::text() {
    return text_ ? *text_ : text_.emplace(efforts[static_cast<std::size_t>(level_ - 1)]);
}

block_kind block_encoder::encode(byte_view block, byte_buffer& out) {
    if (is_run(block)) {
        out.push_back(block[0]);
        return block_kind::run;
    }
    if (choice_ == aifv::model::bytes) {
        if (const auto kind = encode_bytes(block, out))
            return *kind;
    } else {
        if (const auto kind = encode_modelled(block, out))
            return *kind;
        text().history().text.append(block);
    }
    out.append(block);
    return block_kind::stored;
}

std::optional<block_kind> block_encoder::encode_bytes(byte_view block, byte_buffer& out) {
    if (block.size() >= small_block) {
        if (lanes_.encode(block, count_bytes(block), block.size(), trees_, out))
            return block_kind::bytes;
        return std::nullopt;
    }
    symbol_writer& writer = symbols();
    writer.put_number<count_buckets>(context::count, context::count, 0, block.size() - 1);
    for (const std::uint8_t byte : block)
        writer.put(context::byte, byte);
    if (finish_symbols(block, out, block_kind::small_bytes))
        return block_kind::small_bytes;
    return std::nullopt;
}

block_encoder::model_choice block_encoder::choose_model(byte_view block) {
    const bool small = block.size() < small_block;
    if (choice_ == aifv::model::lz)
        return {block_kind::lz, {}, block};
    if (small && log_ && last_model_ == block_kind::log && block.back() == '\n')
        return {block_kind::log, {}, block}; // a flushed line, of which a survey would tell nothing

    const auto suits_log_model = [&](const block_survey& found, byte_view text) {
        return found.looks_like_log ||
               (small && found.is_text && (last_model_ >= block_kind::log || text.back() == '\n'));
    };
    const block_survey found = survey(block);
    if (found.is_utf16) {
        squeeze_utf16(block, squeezed_);
        const byte_view text = squeezed_.view();
        if (const block_survey inner = survey(text);
            text.size() < block.size() && suits_log_model(inner, text))
            return {block_kind::log_utf16, inner, text};
    }
    return {choice_ == aifv::model::log || suits_log_model(found, block) ? block_kind::log
                                                                         : block_kind::lz,
            found, block};
}

std::optional<block_kind> block_encoder::encode_modelled(byte_view block, byte_buffer& out) {
    const bool automatic = choice_ == aifv::model::automatic;
    const bool small = block.size() < small_block;
    auto [kind, found, modelled] = choose_model(block);
    last_model_ = kind;

    byte_buffer& history = text().history().text;
    const auto history_size = static_cast<std::uint32_t>(history.size());
    if (kind >= block_kind::log) {
        if (!log_)
            log_ = std::make_unique<log_encoder>(level_ == 9 && !small ? best_cut(modelled, found)
                                                                       : std::nullopt);
        log_->encode(symbols(), text(), modelled, found);
    } else {
        symbols().put_number<count_buckets>(context::count, context::count, 0, block.size() - 1);
        history.append(block);
        text().encode(symbols(), history_size, text_kind::plain);
    }

    const std::size_t start = out.size();
    const lane_trees trees = trees_;
    const bool kept = finish_symbols(block, out, kind);
    const std::size_t size = kept ? out.size() - start : block.size();
    // Data with no structure but its byte frequencies does better without a model. The bytes model
    // takes half a bit a byte at least, and on anything like a log far more.
    if (automatic && !small && size > block.size() / (found.looks_like_log ? 4 : 16)) {
        byte_buffer payload;
        lane_trees trees_in_lanes = trees;
        if (lanes_.encode(block, count_bytes(block), size, trees_in_lanes, payload)) {
            symbols().retract_block();
            out.set_size(start);
            out.append(payload.view());
            trees_ = trees_in_lanes;
            kind = block_kind::bytes;
        }
    }
    if (kept && kind != block_kind::bytes)
        return kind;
    text().retract(history_size);
    log_.reset();
    return kind == block_kind::bytes ? std::optional(kind) : std::nullopt;
}

/// Returns false, with `out` and the codes as before, if the block is better stored.
bool block_encoder::finish_symbols(byte_view block, byte_buffer& out, block_kind kind) {
    const std::size_t start = out.size();
    const auto [end_tree, description_bytes] = symbols().finish_block(out, trees_[0]);
    auto saved =
        static_cast<std::int64_t>(block.size()) - static_cast<std::int64_t>(out.size() - start);
    // New codes in a small block are for the blocks to come. And storing a block would make the
    // log model forget all, so it may spend a little of what it has saved.
    const std::int64_t credit =
        kind >= block_kind::log ? std::min<std::int64_t>(saved_, small_block) : 0;
    if (block.size() < small_block)
        saved += static_cast<std::int64_t>(description_bytes);
    if (saved + credit <= 0) {
        symbols().retract_block();
        out.set_size(start);
        return false;
    }
    saved_ += saved;
    trees_[0] = static_cast<std::uint8_t>(end_tree);
    return true;
}

} // namespace aifv::detail
