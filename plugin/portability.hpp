#pragma once

// All that the plugin and the filters take from a particular compiler, CPU or system.

#include <optional>
#include <string>

namespace aifv::detail {

/// How many threads can run at once, given this thread's affinity and the process's CPU quota.
unsigned usable_cpus();

/// The tightest quota among the process's control groups, in whole CPUs, rounded up. `root` is
/// empty, or for tests a folder that stands in for "/".
std::optional<unsigned> cpu_quota(const std::string& root);

} // namespace aifv::detail
