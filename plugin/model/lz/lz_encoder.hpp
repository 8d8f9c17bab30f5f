#pragma once

#include "entropy/symbol_writer.hpp"
#include "model/lz/priced_parser.hpp"

namespace aifv::detail {

struct search_effort {
    int attempts = 8;       ///< Candidates tried at a position.
    std::uint32_t lazy = 0; ///< A match shorter than this waits to see if the next one is better.
    std::uint32_t indexed_edge = 16; ///< How much of each end of a copy becomes findable.
    unsigned chain_bits = 20;
    bool priced = false; ///< Whether to use the priced_parser, which has no use for `lazy`.
};

/// The lz model: codes the end of the history as literals and copies.
class lz_encoder {
public:
    explicit lz_encoder(const search_effort& effort)
        : effort_(effort), finder_(effort.chain_bits),
          parser_(effort.priced ? std::make_unique<priced_parser>() : nullptr) {}

    lz_history& history() { return history_; }

    /// Codes the history from `start` on, which the caller has just appended.
    void encode(symbol_writer& out, std::uint32_t start, text_kind kind);

    /// Forgets the history from `start` on.
    void retract(std::uint32_t start);

    [[nodiscard]] std::uint32_t copies() const { return copies_; }

private:
    struct copy {
        std::uint32_t distance = 0;
        std::uint32_t length = 0;
        int gain = 0; ///< About how many bits it saves.
    };

    void encode_greedily(symbol_writer& out, std::uint32_t start);
    void encode_by_price(symbol_writer& out, std::uint32_t start);
    [[nodiscard]] copy best_copy(std::uint32_t position, std::uint32_t beat);
    void put(symbol_writer& out, context_choice contexts, bucketed coded);
    void put_literals_until(symbol_writer& out, std::uint32_t end);
    void put_copy(symbol_writer& out, lz_copy chosen);

    search_effort effort_;
    lz_history history_;
    match_finder finder_;
    std::unique_ptr<priced_parser> parser_;
    text_kind kind_ = text_kind::plain;
    std::uint32_t coded_ = 0; ///< Where the symbols written so far end.
    std::uint32_t copies_ = 0;
    unsigned context_ = context_at_start;
};

} // namespace aifv::detail
