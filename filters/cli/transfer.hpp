#pragma once

// Moving one input through a filter to one output.

#include "cli/console.hpp"
#include "logs/posix_file.hpp"

namespace aifv::cli {

struct transfer_totals {
    std::uint64_t read = 0;
    std::uint64_t written = 0;
};

struct transfer {
    const options& chosen;
    console& messages;
    const detail::posix_file& input;
    const detail::posix_file* output; ///< Null to discard.
    bool to_stdout = false;
};

transfer_totals compress(const transfer& job);
transfer_totals decompress(const transfer& job, const params& settings);

} // namespace aifv::cli
