#pragma once

// The one rule for which file of a log comes next.
//
// Names do not tell: logrotate's numbers fall with time and Log4j's rise, and a change of settings
// leaves several kinds in one folder. So the files are sorted by each kind of evidence in turn,
// from the weakest to the strongest: names, dates of change, the times of the first records, and
// our writer's numbers. Each sort moves only the files that have its evidence. Then neighbours are
// compared, to find what is in conflict and what is only a guess.

#include "logs/read/file_text.hpp"
#include "logs/read/history.hpp"
#include "logs/read/notifier.hpp"

#include <deque>

namespace aifv::detail {

/// Which of a log's files a history has.
enum class coverage : std::uint8_t {
    /// All. They may be copies, whose dates of change are those of the copying.
    whole,
    /// Those that have been rotated while it was followed.
    latest,
};

/// The files that belong to the log, from the oldest to the live one. That is there even if it does
/// not exist. It tells of all that it is not sure of.
std::deque<source_file> put_in_order(history found, coverage has, previewer& preview,
                                     const notifier& notify);

} // namespace aifv::detail
