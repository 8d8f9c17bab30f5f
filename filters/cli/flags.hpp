#pragma once

// Reading a command line by a table of flags, and listing that table for --help.

#include "cli/options.hpp"

namespace aifv::cli {

struct flag {
    char letter;            ///< Zero for none.
    std::string_view names; ///< The long ones, with spaces between.
    std::string_view value; ///< What the help calls its value; empty if it takes none.
    std::string_view help;  ///< Empty to leave it out of the help.
    void (*apply)(options& chosen, const std::string& value);
};

inline flag heading(std::string_view title) {
    return {0, "", "", title, nullptr};
}

/// Returns the arguments that are not flags. Throws std::invalid_argument.
std::vector<std::string> apply_flags(const std::vector<flag>& flags, std::span<char*> arguments,
                                     options& chosen);

std::string describe(const std::vector<flag>& flags);

} // namespace aifv::cli
