#pragma once

// The one place that says how a file of a log is to be read.

#include "logs/read/source_file.hpp"

namespace aifv::detail {

/// Whether the query wants only some of a log, or more than one file of it.
inline bool has_reading_flag(const log_query& query) {
    return query.tail || query.range || query.share || query.follow || query.rotated ||
           !query.since.empty() || !query.until.empty() || !query.decoding.match.empty();
}

/// Its first bytes decide. Where those show no format, the file may still be a compressed one whose
/// start is damaged, and its name and its other markers tell. Whatever is to be refused goes to the
/// decoder that names the fault. `size` is zero for a file that cannot seek.
data_format kind_of(const source_file& source, byte_view head, std::uint64_t size,
                    const log_query& query);

/// Whether its content shows that it cannot be read from its start, before it is decoded. Only once
/// it has been examined.
bool has_bad_start(const source_file& source);

/// Throws for a file of ours that has been rotated, but has been cut back to no records since.
void require_records(const source_file& source);

} // namespace aifv::detail
