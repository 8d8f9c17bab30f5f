#pragma once

#include <aifv/detail/excerpt.hpp>

#include "cli/output_device.hpp"
#include "cli/transfer.hpp"

namespace aifv::cli {

/// Prints a regular file from the start of `from` on, then whatever is added to it, and then the
/// files that take its name, until a signal or an error ends that.
[[noreturn]] void follow(const transfer& job, const detail::excerpt& from, output_device& out);

} // namespace aifv::cli
