#pragma once

// Moving one input through a filter to one output.

#include <aifv/filters.hpp>

#include "cli/console.hpp"
#include "logs/posix_file.hpp"

namespace aifv::cli {

struct transfer_totals {
    std::uint64_t read = 0;
    std::uint64_t written = 0;
};

/// What serves one file after another, and so keeps its memory.
struct equipment {
    /// How much input is read at a time.
    static constexpr std::size_t chunk_size = std::size_t{128} << 10;

    std::vector<char> chunk = std::vector<char>(chunk_size);
    std::optional<compressor> packer;
    std::optional<decoder> unpacker;
    /// The decoder's own call-backs lead to these.
    std::function<void(const gap&)> on_gap;
    std::function<void(const block_report&)> on_block;
};

struct transfer {
    const options& chosen;
    console& messages;
    equipment& kit;
    const detail::posix_file& input;
    const detail::posix_file* output; ///< Null to discard.
    bool to_stdout = false;
    std::string path{}; ///< Of the input, unless it is standard input.
};

transfer_totals compress(const transfer& job);
transfer_totals decompress(const transfer& job);

/// The options' parameters, with the equipment's call-backs.
params decoding_params(const transfer& job);

} // namespace aifv::cli
