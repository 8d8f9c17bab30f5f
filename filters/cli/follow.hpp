#pragma once

#include "cli/output_device.hpp"
#include "cli/transfer.hpp"

namespace aifv::cli {

/// Prints a regular file and then whatever is added to it, until a signal or an error ends that.
[[noreturn]] void follow(const transfer& job, output_device& out);

} // namespace aifv::cli
