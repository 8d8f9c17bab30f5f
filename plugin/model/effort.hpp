#pragma once

// What each level does.

#include "entropy/code_planner.hpp"
#include "model/log/encode/value_encoder.hpp"
#include "model/lz/lz_encoder.hpp"

namespace aifv::detail {

struct effort {
    search_effort text;
    value_effort values;
    planning_effort codes;
    bool tries_cuts =
        false;              ///< Whether a segment's first block is coded with each cut, to compare.
    bool summarises = true; ///< Whether segments get summaries, by which a search passes over them.
};

/// For a level from 1 to 9.
const effort& effort_at(int level);

} // namespace aifv::detail
