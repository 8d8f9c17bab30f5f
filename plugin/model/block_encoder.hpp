#pragma once

#include "entropy/lanes_encoder.hpp"
#include "entropy/symbol_writer.hpp"
#include "model/effort.hpp"
#include "model/log/encode/log_encoder.hpp"
#include "model/model_chooser.hpp"

namespace aifv::detail {

/// Turns the blocks of one segment into payloads. Each model's memory is taken when first needed,
/// and kept for later segments.
class block_encoder {
public:
    /// Starts a segment.
    void reset(const effort& level);

    /// Appends the payload, and returns its kind: the one chosen, unless another came out smaller.
    block_kind encode(const model_choice& choice, byte_buffer& out);

private:
    struct single_lane_models {
        symbol_writer writer{contexts_of(format_version::latest)};
        std::array<symbol_list, 2> lanes; ///< The text and the values, as they stand in a payload.
        lz_encoder text;
    };

    /// Of a trial between the log model and lz.
    struct verdict {
        block_kind winner;
        // By these it shows when the data has changed:
        std::size_t rate;
        std::size_t plain_rate;
    };

    // In block_trials.cpp:
    /// A second encoder, for trying things out. It is to write to other_payload_.
    block_encoder& start_trial(const effort& level);
    std::size_t rate_with(block_kind kind, byte_view data, line_ends ends);
    block_kind encode_with_better_model(model_choice choice, byte_buffer& out);
    std::optional<cut> best_cut(model_choice choice);

    single_lane_models& models();
    block_kind encode_with_model(const model_choice& choice, byte_buffer& out);
    /// Returns the size of the new pairs.
    std::size_t write_payload(const model_choice& choice, log_encoder::vocabulary_size added,
                              byte_buffer& out);
    bool is_worth_keeping(const model_choice& choice, std::size_t size, std::size_t pairs_size);
    void forget_all();
    void forget_models(std::uint32_t history_size);

    effort effort_;
    lane_trees trees_{};
    on_demand<lanes_encoder> lanes_;
    on_demand<single_lane_models> models_;
    on_demand<log_encoder> log_;
    std::unique_ptr<block_encoder> trial_;
    byte_buffer other_payload_;
    bool models_are_stale_ = true;
    bool log_is_stale_ = true;
    std::optional<cut> fixed_cut_;
    bool has_blocks_ = false; ///< In this segment, other than runs.
    std::optional<verdict> verdict_;
    std::int64_t saved_ = 0; ///< Bytes that the single-lane models have saved in this segment.
};

} // namespace aifv::detail
