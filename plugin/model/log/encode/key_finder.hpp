#pragma once

// Looks for a column's key: another column whose value tells its own, as a request tells the size
// of the response.
//
// Keys may take hundreds of lines to come again, which is too many samples to keep. So a trial
// predicts each value by each candidate as it comes, in a table of its own, and adds up what that
// would have saved. It also tells whether a ranking would pay.

#include "model/log/log_state.hpp"
#include "support/on_demand.hpp"

#include <optional>

namespace aifv::detail {

class key_finder {
public:
    using trial_id = std::uint8_t;
    static constexpr trial_id no_trial = 0xFF;

    /// Ends all trials, and keeps their memory.
    void clear();

    /// Returns no_trial if too many are running.
    trial_id start(const log_state& state, const slot& at, unsigned samples);
    void end(trial_id id) { free_.push_back(id); }

    struct coded_value {
        value seen;
        int bits;
        bool by_recipe;   ///< Whether it would cost more without the standing recipe.
        bool is_searched; ///< Whether a ranking would be searched for it.
    };
    /// Returns the best recipe once the trial is over, which may be the one that stands.
    std::optional<recipe> sample(trial_id id, const log_state& state, const slot& at,
                                 coded_value coded);

private:
    static constexpr std::size_t max_candidates = 10;

    struct candidate {
        column_id source = 0;
        recipe::form kind = recipe::form::keyed;
        int gain = 0;
        int judged = 0; ///< Samples whose key had come before.
    };
    struct trial {
        std::array<candidate, max_candidates> candidates{};
        std::size_t count = 0;
        bool has_key = false; ///< Then the first candidate is the standing one.
        std::uint64_t salt = 0;
        int samples = 0;
        int wanted_samples = 0;
        int bits = 0;
        int miss_bits = 8 * 16; ///< A running mean, in sixteenths.
        std::uint32_t searched = 0;
        std::uint32_t distinct = 0;
        int ranking_gain = 0;
    };
    struct guess {
        std::uint32_t print;
        std::uint32_t number; ///< A value folded to 32 bits, or when it was last searched for.
    };

    void try_keys(trial& running, const skeleton_catalogue& catalogue, coded_value coded);
    void try_ranking(trial& running, coded_value coded);
    static void drop_hopeless(trial& running);
    static recipe verdict(const trial& ended, recipe standing);

    std::vector<trial> trials_;
    std::vector<trial_id> free_;
    std::uint64_t started_ = 0;
    on_demand<hashed_table<guess, 14>> guesses_;
};

} // namespace aifv::detail
