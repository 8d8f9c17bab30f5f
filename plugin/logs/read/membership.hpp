#pragma once

#include "logs/read/evidence.hpp"
#include "logs/read/notifier.hpp"

namespace aifv::detail {

/// Of two files with one tag and the same text, as while one is compressed, it keeps the longer.
void drop_copies(std::vector<rotated_file>& files, previewer& preview, const notifier& notify);

/// Leaves out, and names, the files whose names leave room for doubt and whose content does not end
/// that doubt. The files of one log follow each other in time, and those of two logs overlap.
void drop_other_logs(std::vector<rotated_file>& files, rotated_file& live, previewer& preview,
                     const notifier& notify);

} // namespace aifv::detail
