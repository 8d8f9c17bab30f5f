#pragma once

#include "model/log/cut_chooser.hpp"
#include "model/log/value_encoder.hpp"
#include "model/lz/lz_encoder.hpp"
#include "model/survey.hpp"

namespace aifv::detail {

/// The log model: codes a block as a run of skeletons, each followed by its variables.
class log_encoder {
public:
    /// Without `fixed`, the way lines are cut follows the data.
    explicit log_encoder(std::optional<cut> fixed) : cuts_(fixed) {}

    void encode(symbol_writer& out, lz_encoder& text, byte_view block, const block_survey& found);

private:
    struct indexed_skeleton {
        std::uint32_t hash = 0;
        skeleton_id next = 0; ///< In its bucket.
    };

    /// The skeleton's text lies just past the end of the history.
    skeleton_id encode_skeleton(habit_writer& out, lz_encoder& text, std::uint32_t size);
    void name_skeleton(habit_writer& out, skeleton_id id);

    log_state state_;
    tokeniser tokeniser_;
    cut_chooser cuts_;
    value_encoder values_;
    std::array<skeleton_id, 1 << 14> buckets_{};
    std::vector<indexed_skeleton> index_{1};
};

} // namespace aifv::detail
