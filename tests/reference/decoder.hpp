#pragma once

// A plain, slow decoder written from docs/format/. Of the plugin it takes only the list of known
// words.

#include <cstdint>
#include <set>
#include <string>

namespace reference {

/// What a decode has met, so that tests can tell what their files cover.
struct coverage {
    std::set<std::string> rules;
    std::uint64_t symbols = 0;
    std::uint64_t symbols_with_pair = 0; ///< Of two symbols or more.

    void insert(const std::string& rule) { rules.insert(rule); }
};

/// Throws std::exception on anything that the specification forbids. An empty `dictionary` is none.
std::string decode(const std::string& file, coverage* used = nullptr,
                   const std::string& dictionary = "");

} // namespace reference
