#pragma once

#include "code/signature_table.hpp"

namespace aifv::detail {

/// Who codes the symbol after a master, and so pays for T1.
enum class successor : std::uint8_t {
    same_code,  ///< The price follows from this pair: iterate on C.
    other_codes ///< The price is not this pair's to set: take the typical C.
};

/// Finds optimal pairs, and keeps its memory from one to the next.
class pair_builder {
public:
    /// The best pair no deeper than `max_depth`, for two or more sorted positive weights. It lasts
    /// until the next call.
    const shape_pair& build(std::span<const std::uint64_t> weights, int max_depth, successor next);

private:
    signature_table table_;
    std::vector<cost> weights_;
    std::vector<master_cost> tried_;
    shape_pair pair_;
};

} // namespace aifv::detail
