#pragma once

#include "model/log/encode/cut_chooser.hpp"
#include "model/log/encode/plan_optimiser.hpp"
#include "model/log/encode/skeleton_encoder.hpp"
#include "model/log/encode/value_encoder.hpp"
#include "model/lz/lz_encoder.hpp"

namespace aifv::detail {

/// The log model: codes a block as a run of pieces, each a skeleton and its variables.
class log_encoder {
public:
    /// Goes back to `origin`, or forgets all if that is null. It keeps its memory. Without `fixed`,
    /// the way lines are cut follows the data.
    void reset(const value_effort& effort, std::optional<cut> fixed, const log_encoder* origin);

    /// What a decoder has after a dictionary.
    struct decoded {
        const log_state& state;
        byte_view history;
        byte_view words_text;
        std::span<const value> words;
    };
    /// Makes it an origin. Its segments start by cutting lines in the `first` way.
    void adopt(const decoded& known, cut first);

    struct lanes {
        symbol_list& vocabulary;
        symbol_list& body;
    };
    struct vocabulary_size {
        std::uint32_t skeletons = 0;
        std::uint32_t words = 0;
    };
    /// `has_margins` is as for the tokeniser.
    vocabulary_size encode(lanes out, lz_encoder& text, byte_view block, bool has_margins,
                           line_ends ends);

    [[nodiscard]] std::size_t words_size() const { return values_.words_size(); }
    /// The bytes of the origin's skeletons that the segment has used.
    [[nodiscard]] std::size_t recalled_text(const log_encoder& origin) const;

private:
    static constexpr std::size_t least_optimised = 16384; ///< A flushed line is not.
    /// A shorter segment is over before keys and phrases have paid for their search.
    static constexpr std::size_t least_studied = 98304;
    static constexpr std::uint32_t not_yet = ~std::uint32_t{0};

    /// What only the encoder knows of a skeleton: how its last piece was cut.
    struct piece_notes {
        std::uint32_t size = 0;
        cut made_by = cut::lines;
        bool is_whole = false; ///< False also if the fields that are phrases have changed since.
        bool ends_line = false;
        bool in_long_line = false;
    };

    template <bool Fast>
    std::uint32_t encode_pieces(habit_writer& body, symbol_list& vocabulary, lz_encoder& text);
    skeleton_id add_skeleton(habit_writer& body, symbol_list& vocabulary, lz_encoder& text,
                             std::uint32_t size);
    void find_phrases(const decoded& known);
    void review_phrases();
    void evict(lz_history& history);

    log_state state_;
    tokeniser tokeniser_;
    cut_chooser cuts_;
    skeleton_encoder skeletons_;
    value_encoder values_;
    large_vector<piece_notes> pieces_; ///< By skeleton.
    on_demand<plan_optimiser> optimiser_;
    unsigned passes_ = 0;
    unsigned optimiser_period_ = 1;
    unsigned large_blocks_ = 0;
    bool optimises_ = false; ///< In this block.
    std::uint32_t new_skeletons_ = 0;
    /// New skeletons and phrases in the segment. Many are a sign that the lines are cut badly.
    std::uint32_t new_texts_ = 0;
    std::uint32_t next_review_ = 0;

    // Only in an origin:
    cut first_cut_ = cut::lines;
    phrase_fields first_phrases_;
};

} // namespace aifv::detail
