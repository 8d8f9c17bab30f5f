#pragma once

#include "entropy/symbol_writer.hpp"
#include "model/match_finder.hpp"
#include "model/text_history.hpp"

namespace aifv::detail {

struct search_effort {
    int attempts = 8;       ///< Candidates tried at a position.
    std::uint32_t lazy = 0; ///< A match shorter than this waits to see if the next one is better.
    std::uint32_t indexed_edge = 16; ///< How much of each end of a copy becomes findable.
    unsigned chain_bits = 20;
};

/// The lz model: codes the end of the history as literals and copies.
class text_encoder {
public:
    explicit text_encoder(const search_effort& effort)
        : effort_(effort), finder_(effort.chain_bits) {}

    text_history& history() { return history_; }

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

    [[nodiscard]] copy best_copy(std::uint32_t position, std::uint32_t beat);
    void put_literals(symbol_writer& out, std::uint32_t first, std::uint32_t last);
    void put_copy(symbol_writer& out, std::uint32_t position, copy chosen, bool ends_skeleton);

    search_effort effort_;
    text_history history_;
    match_finder finder_;
    std::uint32_t copies_ = 0;
    unsigned context_ = context_at_start;
};

} // namespace aifv::detail
