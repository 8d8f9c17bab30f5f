#pragma once

#include <aifv/log_reader.hpp>
#include <aifv/rotating_log.hpp>

#include <chrono>
#include <optional>

namespace aifv::cli {

enum class action : std::uint8_t {
    compress,
    repack,
    decompress,
    test,
    list,
    inspect,
    show_code,
    help,
    version
};
enum class verbosity : std::uint8_t { quiet, normal, verbose };
enum class style : std::uint8_t { text, json, dot };

struct options {
    cli::action action = action::compress;
    cli::verbosity verbosity = verbosity::normal;
    cli::style style = style::text;
    bool to_stdout = false;
    bool keep = false;
    bool force = false;
    bool syncs = true;
    bool recursive = false;
    bool has_threads = false; ///< Whether their number was given.
    bool repacks = false;
    bool reads_any_format = false;
    bool has_reading_flag = false;
    bool has_read_stdin = false; ///< For a flag.
    bool flush_lines = false;
    std::optional<std::chrono::milliseconds> flush_after;
    log_query reading; ///< All but its params.
    std::optional<std::string> append_to;
    rotation_params rotation;
    std::string suffix = ".aifv";
    std::string train_to; ///< Empty without --train.
    std::string weights;
    params coding;
    std::vector<std::string> files;
};

/// Returns nothing if it has answered by itself, as for --help. Throws std::invalid_argument.
std::optional<options> parse_options(std::span<char*> arguments);

} // namespace aifv::cli
