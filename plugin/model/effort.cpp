// Levels 1 and 2 take the quick way to code values. Levels 3 to 6 consider every way, and start
// their trials ever sooner. From level 7 on, blocks are coded several times over.

#include "model/effort.hpp"

namespace aifv::detail {

const effort& effort_at(int level) {
    static constexpr std::array<effort, 9> efforts{{
        {.text = {.attempts = 1, .indexed_edge = 4, .chain_bits = 16},
         .values = {.is_fast = true},
         .codes = {.least_gain = 300, .period = 4},
         .summarises = false},
        {.text = {.attempts = 2, .indexed_edge = 8, .chain_bits = 17},
         .values = {.is_fast = true},
         .codes = {.least_gain = 200, .period = 2}},
        {.text = {.attempts = 2, .indexed_edge = 12, .chain_bits = 18},
         .values = {.recipe_trial_after = 16384, .key_trial_after = 16384},
         .codes = {.least_gain = 200, .period = 2}},
        {.text = {.attempts = 3, .indexed_edge = 12, .chain_bits = 19},
         .values = {.recipe_trial_after = 8192, .key_trial_after = 4096},
         .codes = {.least_gain = 200}},
        {.text = {.attempts = 4, .lazy = 8},
         .values = {.recipe_trial_after = 2048, .key_trial_after = 1024},
         .codes = {.least_gain = 100}},
        {.text = {.attempts = 6, .lazy = 16},
         .values = {.recipe_trial_after = 128, .key_trial_after = 256},
         .codes = {.least_gain = 60}},
        {.text = {.attempts = 8, .lazy = 32, .chain_bits = 22, .priced = pricing::plain_text},
         .values = {.recipe_trial_after = 256,
                    .key_trial_after = 256,
                    .optimiser_passes = 6,
                    .optimiser_period = 8},
         .codes = {.least_gain = 30}},
        {.text = {.attempts = 16, .chain_bits = 22, .priced = pricing::all_text},
         .values = {.recipe_trial_after = 64, .key_trial_after = 256, .optimiser_passes = 6},
         .codes = {.least_gain = 16}},
        {.text = {.attempts = 128, .chain_bits = 22, .priced = pricing::all_text},
         .values = {.recipe_trial_after = 64, .key_trial_after = 256, .optimiser_passes = 32},
         .codes = {.least_gain = 16},
         .tries_cuts = true},
    }};
    return efforts.at(static_cast<std::size_t>(level - 1));
}

} // namespace aifv::detail
