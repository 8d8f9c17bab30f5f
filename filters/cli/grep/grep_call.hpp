#pragma once

#include <aifv/log_reader.hpp>

#include "cli/grep/file_walk.hpp"
#include "cli/grep/required_texts.hpp"
#include "logs/posix_file.hpp"

namespace aifv::cli {

/// A command line for grep, and what can be told from it of the lines that grep needs.
struct grep_call {
    std::vector<std::string> command;       ///< With all flags and patterns, but no files.
    std::vector<std::string> files;         ///< None for all below the current folder.
    std::vector<posix::file> pattern_files; ///< Copies of those that can be read only once.

    // What grep is not told.
    bool is_recursive = false;
    name_rules names;
    log_query reading;

    std::vector<std::string> patterns; ///< One line each.
    pattern_syntax syntax = pattern_syntax::basic;
    bool ignores_case = false;
    bool numbers_lines = false;
    std::optional<std::uint64_t> context;
    bool needs_all_lines = false; ///< As -v and -b do, and any flag that is not known here.

    bool shows_places = false; ///< As -n and -b do.
    /// The line that grep prints between groups of lines, if it prints such groups.
    std::optional<std::string> group_separator;
    bool colours_on_terminal = false;
    bool colours_always = false;
    bool lists_names = false;
    bool hides_names = false;
    bool hides_errors = false;
    bool is_quiet = false;
    bool takes_all_as_text = false;
    /// Whether grep might print something for an empty input, if only that a flag is wrong.
    bool speaks_without_input = false;
};

/// Returns nothing if it has answered by itself, as for --help. Throws std::exception.
std::optional<grep_call> parse_grep_call(std::span<char*> arguments);

} // namespace aifv::cli
