#pragma once

#include "cli/console.hpp"

namespace aifv::cli {

/// Writes standard input to the log that the options name, until it ends or a signal stops it. A
/// failure to write is reported, and costs only the lines that were refused.
void append_input(const options& chosen, console& messages);

} // namespace aifv::cli
