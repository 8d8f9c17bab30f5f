#pragma once

#include <aifv/params.hpp>

#include "entropy/byte_lanes.hpp"
#include "model/block_kind.hpp"
#include "model/log/log_encoder.hpp"

#include <optional>

namespace aifv::detail {

/// Turns the blocks of one segment into payloads. Each model's memory is taken when first needed.
class block_encoder {
public:
    block_encoder(aifv::model choice, int level);

    /// Appends the payload for a block that is not empty.
    block_kind encode(byte_view block, byte_buffer& out);

private:
    struct model_choice {
        block_kind kind;
        block_survey found;
        byte_view text; ///< What the model is to read.
    };

    model_choice choose_model(byte_view block);
    std::optional<block_kind> encode_bytes(byte_view block, byte_buffer& out);
    std::optional<block_kind> encode_modelled(byte_view block, byte_buffer& out);
    bool finish_symbols(byte_view block, byte_buffer& out, block_kind kind);
    symbol_writer& symbols();
    lz_encoder& text();

    aifv::model choice_;
    int level_;
    lane_trees trees_{};
    lanes_encoder lanes_;
    std::optional<symbol_writer> symbols_;
    std::optional<lz_encoder> text_;
    std::unique_ptr<log_encoder> log_;
    byte_buffer squeezed_;
    block_kind last_model_ = block_kind::log;
    std::int64_t saved_ = 0; ///< Bytes that the single-lane models have saved in this segment.
};

} // namespace aifv::detail
