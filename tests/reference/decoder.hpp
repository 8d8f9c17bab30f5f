#pragma once

// A plain, slow decoder written from docs/format.md. It includes nothing of the plugin.

#include <set>
#include <string>

namespace reference {

/// Which rules a decode has used, by name, so that tests can tell what their files cover.
using coverage = std::set<std::string>;

/// Throws std::exception on anything that the specification forbids.
std::string decode(const std::string& file, coverage* used = nullptr);

} // namespace reference
