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
struct reusables {
    /// The input that is read at a time. On AMD's Zen 3 the kernel copies four times as slowly to
    /// memory that starts a few bytes into a page, which is where malloc puts a large buffer.
    struct alignas(64) read_buffer {
        std::array<char, std::size_t{128} << 10> bytes;
    };

    std::unique_ptr<read_buffer> chunk = std::make_unique_for_overwrite<read_buffer>();
    /// For small files, and with threads for large ones.
    std::array<std::optional<compressor>, 2> packers;
    /// The same, and then for files and for standard output.
    std::array<std::array<std::optional<log_reader>, 2>, 2> readers;
    const log_reader* reading = nullptr; ///< For the current file.
    /// The readers' own call-backs lead to these.
    std::function<void(const log_notice&)> on_notice;
    std::function<void(const gap&)> on_gap;
    std::function<void(const block_report&)> on_block;
};

struct transfer {
    const options& chosen;
    console& messages;
    reusables& reused;
    const posix::file& input;  ///< Not open with --rotated, which goes by the path.
    const posix::file* output; ///< Null to discard.
    bool to_stdout = false;
    std::string path{}; ///< Of the input, if it may be opened by that.
};

transfer_totals compress(const transfer& job);
transfer_totals decompress(const transfer& job);

/// The options' parameters, with threads if the data is large and their number was not given.
params params_for(const options& chosen, bool is_large);
/// Without any call-backs.
log_query query_for(const options& chosen, bool is_large, bool to_stdout);

void tell(console& messages, const std::string& name, const log_notice& notice);
void tell(console& messages, const std::string& name, const gap& skipped);

} // namespace aifv::cli
