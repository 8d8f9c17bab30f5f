#pragma once

// Multi-pass optimisation for the top levels: a block's values are coded many times over before the
// result is kept. A column's plan is its recipe and its policy. Columns hardly affect each other's
// cost, so each pass tries one change of plan in all of them at once, and each column keeps the
// change if it has gained by it.

#include "model/log/encode/cost_estimator.hpp"
#include "model/log/encode/value_encoder.hpp"

namespace aifv::detail {

class plan_optimiser {
public:
    /// The models as they stand between two blocks.
    struct models {
        log_state& state;
        value_encoder& values;
        lz_history& history;
    };

    /// Forgets the plans.
    void reset() { columns_.clear(); }

    /// Call before a block is coded for the first time, and then record each of its pieces.
    void begin(const models& before);
    void record(skeleton_id id, const skeleton& form, const token* tokens);

    /// Codes the recorded pieces again, into `body`, with the best plans that it finds in the time
    /// allowed. The models end up as if that had been the first time.
    void optimise(const models& live, symbol_list& body, std::size_t block_size,
                  unsigned most_runs);

private:
    struct piece {
        skeleton_id id;
        text_extent text;
        std::uint32_t position;
        std::uint32_t first_token;
    };
    /// What is known of one column's plans. It lasts until the catalogue is evicted.
    struct column_record {
        column_plan best;
        column_plan tried;
        fixed_bits cost = 0; ///< With the best plan.
        recipe first;        ///< As the block starts,
        recipe last;         ///< and as the first run ends.
        std::uint32_t values = 0;
        std::uint32_t trial = 0; ///< Its index in trials_ plus one, or zero for none.
        std::vector<recipe> candidates;
        policy used{0, 0};
        std::size_t next_change = 0;
        std::size_t changes_left = 0; ///< In this block.
    };
    class observer;

    void run(const models& live, symbol_list& body, bool samples);
    void find_candidates();
    static column_plan changed_plan(const column_record& column, std::size_t index);

    log_state state_;
    value_encoder values_;
    large_vector<piece> pieces_;
    std::vector<token> tokens_; ///< Large even for a small block, so it is not to start a slab.
    std::vector<column_record> columns_;
    std::size_t first_column_ =
        0; ///< Where the records of the current catalogue start, after any eviction.
    std::vector<recipe_trial> trials_;
    std::size_t trials_used_ = 0;
    cost_estimator estimator_;
    std::vector<fixed_bits> costs_;
};

} // namespace aifv::detail
