#pragma once

#include "cli/removals.hpp"
#include "cli/transfer.hpp"

#include <set>

namespace aifv::cli {

struct repack_job {
    const options& chosen;
    console& messages;
    removals& sources;
    std::set<std::string>& made; ///< The files that this run has converted others to.
    const std::string& name;
    const posix::file& input;
};

/// Replaces a file of ours by a smaller one with the same data, and one of gzip, zstd or xz by one
/// of ours; or it says why it does not. Throws if the file is damaged.
void repack(const repack_job& job);

bool has_foreign_suffix(const std::string& name);

} // namespace aifv::cli
