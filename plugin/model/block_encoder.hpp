#pragma once

#include "entropy/lanes_encoder.hpp"
#include "entropy/symbol_writer.hpp"
#include "model/effort.hpp"
#include "model/origin.hpp"

namespace aifv::detail {

/// Turns the blocks of one segment into payloads. Each model's memory is taken when first needed,
/// and kept for later segments.
class block_encoder {
public:
    /// Starts a segment, from `origin` unless that is null.
    void reset(const effort& level, const encoder_origin* origin);
    /// For the segment that has just started. Otherwise the way lines are cut follows the data.
    void fix_cut(std::optional<cut> fixed) { fixed_cut_ = fixed; }

    /// Appends the payload, and returns its kind: the one chosen, unless another came out smaller.
    block_kind encode(const model_choice& choice, byte_buffer& out);

    /// Runs only the chosen model, which is lz or the log model. No payload can then be had in the
    /// same segment.
    void rehearse(const model_choice& choice) { run_model(choice); }
    /// Those that the last model to run has made.
    std::span<const symbol_list> symbols() { return models().lanes; }
    /// Whether the last block has spelt out much text, and taken little from the origin.
    [[nodiscard]] bool doubts_origin();

private:
    struct single_lane_models {
        symbol_writer writer{contexts_of(format_version::usual)};
        std::array<symbol_list, 2> lanes; ///< The text and the values, as they stand in a payload.
        lz_encoder text;
    };

    /// What a decoder will have learnt from the segment's blocks so far.
    struct segment_state {
        lane_trees trees{};
        on_demand<lanes_encoder> lanes;
        on_demand<single_lane_models> models;
        on_demand<log_encoder> log;
        bool models_are_stale = true;
        bool log_is_stale = true;
        std::int64_t saved = 0; ///< Bytes that the single-lane models have saved.
    };

    /// The result of a trial between the log model and lz.
    struct verdict {
        block_kind winner;
        std::size_t rate; ///< By this and judged_counts_ it shows when the data has changed.
    };

    // In block_trials.cpp:
    std::size_t rate_with(block_kind kind, byte_view data, line_ends ends);
    block_kind favourite_for(const model_choice& choice);
    block_kind encode_with_better_model(model_choice choice, byte_buffer& out);
    void choose_cut(model_choice choice, byte_buffer& out);

    single_lane_models& models();
    log_encoder::vocabulary_size run_model(const model_choice& choice);
    block_kind encode_with_model(const model_choice& choice, byte_buffer& out);
    /// Returns the size of the new pairs.
    std::size_t write_payload(const model_choice& choice, log_encoder::vocabulary_size added,
                              byte_buffer& out);
    bool is_worth_keeping(const model_choice& choice, std::size_t size, std::size_t pairs_size);

    effort effort_;
    const encoder_origin* origin_ = nullptr;
    /// The same, until the history grows too large. What is forgotten goes back to it.
    const encoder_origin* base_ = nullptr;
    segment_state learnt_;
    std::unique_ptr<block_encoder> trial_;
    byte_buffer other_payload_;
    std::optional<cut> fixed_cut_; ///< Without one, the log model adapts its cut.
    bool has_blocks_ = false;      ///< In this segment or its dictionary, other than runs.
    std::optional<verdict> verdict_;
    byte_counts counts_{}; ///< Of a sample of the block at hand.
    byte_counts judged_counts_{};
};

} // namespace aifv::detail
