#pragma once

#include "entropy/symbol_list.hpp"
#include "model/lz/priced_parser.hpp"

namespace aifv::detail {

/// The text that goes through the priced_parser, which has no use for search_effort::lazy.
enum class pricing : std::uint8_t { none, plain_text, all_text };

struct search_effort {
    int attempts = 8;       ///< Candidates tried at a position.
    std::uint32_t lazy = 0; ///< A match shorter than this waits to see if the next one is better.
    std::uint32_t indexed_edge = 16; ///< How much of each end of a copy becomes findable.
    unsigned chain_bits = 20;
    pricing priced = pricing::none;
};

/// The lz model: codes the end of the history as literals and copies.
class lz_encoder {
public:
    /// Goes back to `origin`, or forgets all if that is null. It keeps its memory.
    void reset(const search_effort& effort, const lz_encoder* origin);
    /// Makes it an origin that has the history of a decoder's origin.
    void adopt(const lz_history& decoded);

    lz_history& history() { return history_; }

    /// Codes the history from `start` on, which the caller has just appended.
    void encode(symbol_list& out, std::uint32_t start, text_kind kind);

    /// Cuts the history off at `size`, and forgets all but its text.
    void retract(std::uint32_t size);
    /// Empties the history, also of what it has from an origin.
    void drop_history() { start_from(nullptr); }

    [[nodiscard]] std::uint32_t copies() const { return copies_; }
    /// The bytes of the segment's copies from the origin, but for those that may match by chance.
    [[nodiscard]] std::size_t copied_from_origin() const { return copied_from_origin_; }

private:
    struct candidate {
        lz_copy copy;
        int gain = 0; ///< About how many bits it saves.
    };

    void start_from(const lz_encoder* origin);
    void lighten_if_due();
    void encode_plain(symbol_list& out, std::uint32_t end);
    void encode_skeleton(symbol_list& out);
    void encode_by_price(symbol_list& out);
    [[nodiscard]] candidate best_plain_copy(std::uint32_t position, std::uint32_t beat);
    [[nodiscard]] candidate best_skeleton_copy(std::uint32_t position, std::uint8_t before,
                                               std::uint32_t least) const;
    void put(symbol_list& out, context_choice contexts, bucketed coded);
    void list_place(std::uint32_t end);
    void put_literals_until(symbol_list& out, std::uint32_t end);
    void put_copy(symbol_list& out, lz_copy chosen);

    search_effort effort_;
    const lz_encoder* origin_ = nullptr;
    lz_history history_;
    lz_finders finders_;
    on_demand<priced_parser> parser_;
    text_kind kind_ = text_kind::plain;
    bool is_priced_ = false;         ///< The text that is being coded.
    std::uint32_t coded_ = 0;        ///< Where the symbols written so far end.
    std::uint8_t before_ = end_mark; ///< The byte before that.
    std::uint32_t copies_ = 0;
    std::uint32_t origin_size_ = 0; ///< Of its history.
    std::uint32_t copied_from_origin_ = 0;
    std::uint32_t steps_ = 0;  ///< Literals and copies.
    std::uint32_t misses_ = 0; ///< Recent searches that have found nothing.
    int plain_literal_bits_ = 0;
    unsigned context_ = context_at_start;
};

} // namespace aifv::detail
