#include "cli/options.hpp"

#include "cli/dictionary_file.hpp"
#include "cli/flags.hpp"
#include "cli/quantities.hpp"
#include "logs/posix_file.hpp"

#include <algorithm>
#include <iostream>
#include <map>

namespace aifv::cli {
namespace {

constexpr std::size_t most_text_to_match = std::size_t{4} << 20;

void parse_flush(options& chosen, const std::string& text) {
    chosen.flush_lines = text == "line";
    if (!chosen.flush_lines)
        chosen.flush_after = parse_flush_time(text);
}

model parse_model(const std::string& name) {
    const std::map<std::string, model> names{{"automatic", model::automatic},
                                             {"auto", model::automatic},
                                             {"bytes", model::bytes},
                                             {"lz", model::lz},
                                             {"log", model::log}};
    if (!names.contains(name))
        refuse("--model takes automatic, log, lz or bytes, not '" + name + "'");
    return names.at(name);
}

template <auto Field, auto Value>
void set(options& chosen, const std::string& /*unused*/) {
    chosen.*Field = Value;
}

template <int Level>
void set_level(options& chosen, const std::string& /*unused*/) {
    chosen.coding.level = Level;
}

/// -t and -l outrank -d, whatever their order.
template <action Wanted>
void ask(options& chosen, const std::string& /*unused*/) {
    chosen.action = std::max(chosen.action, Wanted);
}

void set_block_size(options& chosen, const std::string& text) {
    chosen.coding.block_size = parse_memory_size(text, "--block-size");
    if (chosen.coding.block_size == 0)
        refuse("--block-size must be at least 1");
}

void set_threads(options& chosen, const std::string& text) {
    const std::uint64_t threads = parse_number(text, "--threads");
    if (threads > max_threads)
        refuse("--threads takes at most " + std::to_string(max_threads));
    chosen.coding.threads = static_cast<unsigned>(threads);
    chosen.has_threads = true;
}

const std::string& not_empty(const std::string& value, const std::string& flag) {
    if (value.empty())
        refuse(flag + " needs a value");
    return value;
}

/// As grep -f reads them, so a text may hold a zero byte.
void add_texts_from(options& chosen, const std::string& path) {
    std::string texts;
    try {
        const posix::file file =
            path == "-" ? posix::file::duplicate_of(STDIN_FILENO) : posix::file(path, O_RDONLY);
        std::array<char, 4096> chunk{};
        while (const std::size_t size = file.read(chunk))
            if (texts.append(chunk.data(), size).size() > most_text_to_match)
                refuse("--match-file takes at most 4 MiB");
    } catch (const std::system_error& cause) {
        refuse(path + ": " + cause.code().message());
    }
    chosen.has_read_stdin = chosen.has_read_stdin || path == "-";
    if (texts.empty())
        refuse(path + ": there is no text to match in it");
    texts.resize(texts.size() - (texts.ends_with('\n') ? 1 : 0));
    chosen.coding.match.push_back(std::move(texts));
}

/// As with gzip, a flag may be repeated, and of two that clash the later wins.
std::vector<flag> all_flags() {
    using text = const std::string&;
    return {
        heading("Options"),
        {'c', "stdout to-stdout", "", "Write to standard output and keep the files",
         set<&options::to_stdout, true>},
        {'d', "decompress uncompress", "", "Decompress", ask<action::decompress>},
        {'f', "force", "", "Overwrite, follow links, and write to a terminal",
         set<&options::force, true>},
        {'h', "help", "", "Print this help", ask<action::help>},
        {'k', "keep", "", "Keep the input files", set<&options::keep, true>},
        {'l', "list", "", "List compressed and original sizes", ask<action::list>},
        {'n', "no-name", "", "Nothing: no name or time is ever stored", [](options&, text) {}},
        {0, "no-sync", "", "Remove input files without waiting for the disk",
         set<&options::syncs, false>},
        {'q', "quiet silent", "", "Show no warnings or progress",
         set<&options::verbosity, verbosity::quiet>},
        {'r', "recursive", "", "Go through directories", set<&options::recursive, true>},
        {'S', "suffix", "SUFFIX", "Use this suffix instead of .aifv",
         [](options& to, text value) { to.suffix = value; }},
        {'t', "test", "", "Check compressed files", ask<action::test>},
        {'v', "verbose", "", "Report on each file", set<&options::verbosity, verbosity::verbose>},
        {'V', "version", "", "Print the version", ask<action::version>},
        {'1', "fast", "", "Compress fastest, with no summaries for searches to skip by",
         set_level<1>},
        {'2', "", "", "", set_level<2>},
        {'3', "", "", "", set_level<3>},
        {'4', "", "", "", set_level<4>},
        {'5', "", "", "", set_level<5>},
        {'6', "", "", "", set_level<6>},
        {'7', "", "", "", set_level<7>},
        {'8', "", "", "", set_level<8>},
        {'9', "best", "", "Compress best; the default is -6", set_level<9>},

        heading("Coding"),
        {0, "model", "NAME", "automatic (the default), log, lz or bytes",
         [](options& to, text value) { to.coding.model = parse_model(value); }},
        {0, "block-size", "SIZE", "The most input in a block, up to 4M", set_block_size},
        {0, "segment-size", "SIZE", "The most input in a segment, up to 8M",
         [](options& to, text value) {
             to.coding.segment_size = parse_memory_size(value, "--segment-size");
             to.coding.long_segments = false;
         }},
        {'T', "threads", "N", "Use N threads; 0 is one for each CPU. Large files get up to 4",
         set_threads},
        {0, "flush", "WHEN", "Flush after every 'line', or within a time such as 200ms",
         parse_flush},
        {0, "repack", "", "Rewrite our files, and those of gzip, zstd and xz, at the level given",
         [](options& to, text) { to.repacks = true; }},

        heading("Small messages"),
        {0, "train", "FILE", "Make the dictionary FILE of the other files, which are samples",
         [](options& to, text value) { to.train_to = not_empty(value, "--train"); }},
        {'D', "dictionary", "FILE", "Write with this dictionary, and read what was written with it",
         [](options& to, text value) { to.coding.dictionary = read_dictionary_file(value); }},

        heading("Writing a log"),
        {0, "append", "FILE", "Add standard input to FILE; reopen it on SIGHUP",
         [](options& to, text value) { to.append_to = value; }},
        {0, "fsync", "", "Make each flush wait for the disk",
         [](options& to, text) { to.rotation.file.fsync = true; }},
        {0, "max-size", "SIZE", "Rotate the file at this compressed size",
         [](options& to, text value) { to.rotation.max_size = parse_size(value, "--max-size"); }},
        {0, "max-files", "N", "Keep only this many rotated files",
         [](options& to, text value) {
             to.rotation.max_files = static_cast<std::size_t>(std::min<std::uint64_t>(
                 parse_number(value, "--max-files"), std::numeric_limits<std::size_t>::max()));
         }},

        heading("Reading, with -d"),
        {0, "match", "TEXT", "Print only lines that hold TEXT; may be repeated",
         [](options& to, text value) { to.coding.match.push_back(value); }},
        {0, "match-file", "FILE", "The same for each line of FILE", add_texts_from},
        {0, "ignore-case", "", "Let the letters of ASCII match in either case",
         [](options& to, text) { to.coding.ignore_case = true; }},
        {0, "tail", "N", "Print only the last N lines",
         [](options& to, text value) { to.reading.tail = parse_number(value, "--tail"); }},
        {0, "follow", "", "Keep reading as the file grows and is rotated",
         [](options& to, text) { to.reading.follow = true; }},
        {0, "rotated", "", "Read the log's rotated files first, as one text with it",
         [](options& to, text) { to.reading.rotated = true; }},
        {0, "since", "TIME", "Print records from TIME on: 2024-05-17 10:20, 10:20, today or 2h",
         [](options& to, text value) { to.reading.since = not_empty(value, "--since"); }},
        {0, "until", "TIME", "Print records up to that instant, and at it",
         [](options& to, text value) { to.reading.until = not_empty(value, "--until"); }},
        {0, "time-after", "TEXT", "Take the time that follows TEXT as a record's own",
         [](options& to, text value) { to.reading.time_after = not_empty(value, "--time-after"); }},
        {0, "time-format", "FORMAT", "Read times that are spelt so, as in '%d/%m/%y %H:%M'",
         [](options& to, text value) {
             to.reading.time_format = not_empty(value, "--time-format");
         }},
        {0, "any-format", "", "Print plain files, and those of gzip, zstd and xz, as aifvcat does",
         set<&options::reads_any_format, true>},
        {0, "recover", "", "Skip damage, and warn of each gap",
         [](options& to, text) { to.coding.recover = true; }},
        {0, "max-output", "SIZE", "Fail if a file decodes to more than this",
         [](options& to, text value) { to.coding.max_output = parse_size(value, "--max-output"); }},
        {0, "range", "START:END", "Print these bytes of the original, END excluded",
         [](options& to, text value) { to.reading.range = parse_range(value); }},
        {0, "split", "K/N", "Print the K-th of N shares, cut at line ends",
         [](options& to, text value) { to.reading.share = parse_share(value); }},

        heading("Reports"),
        {0, "inspect", "", "Show what each block holds and costs", ask<action::inspect>},
        {0, "code", "W1,W2,...", "Draw the optimal tree pair for these weights",
         [](options& to, text value) {
             to.weights = value;
             ask<action::show_code>(to, value);
         }},
        {0, "json", "", "Print --inspect or --code as JSON", set<&options::style, style::json>},
        {0, "dot", "", "Print --code for Graphviz", set<&options::style, style::dot>},
    };
}

void print_help(const std::vector<flag>& flags) {
    std::cout
        << "Usage: aifv [OPTION]... [FILE]...\n"
           "Compress or decompress each FILE in place. With none, or '-', work from standard\n"
           "input to standard output.\n"
        << describe(flags)
        << "\nExamples:\n"
           "  aifv app.log                                make app.log.aifv\n"
           "  aifv -dc --match=timeout app.log*.aifv      find lines\n"
           "  aifv -dc --tail=20 --follow app.log.aifv    watch a log\n"
           "  aifv -dc --rotated --since=10:20 --until=10:25 app.log.aifv\n"
           "  app | aifv --append=app.log.aifv --max-size=100M --max-files=10\n"
           "\nThe exit status is 0 for success, 1 for an error and 2 for a warning.\n";
}

void check_appending(const options& chosen) {
    const rotation_params& rotation = chosen.rotation;
    if (!chosen.append_to) {
        if (rotation.file.fsync || rotation.max_size != 0 || rotation.max_files != 0)
            refuse("--fsync, --max-size and --max-files go with --append");
    } else if (chosen.append_to->empty()) {
        refuse("--append needs the name of a file");
    } else if (chosen.action != action::compress || chosen.to_stdout || chosen.recursive ||
               !chosen.files.empty()) {
        refuse(
            "--append compresses standard input, so it takes no files and no -c, -d, -l, -r or -t");
    }
}

void check_combination(options& chosen) {
    check_appending(chosen);
    if (!chosen.train_to.empty() && (chosen.action != action::compress || chosen.to_stdout ||
                                     chosen.append_to || chosen.repacks))
        refuse("--train makes a dictionary, so it takes no -c, -d, -l, -t, --append or --repack");
    const log_query& reading = chosen.reading;
    const int ways_to_read = (reading.follow || reading.tail ? 1 : 0) + (reading.range ? 1 : 0) +
                             (reading.share ? 1 : 0);
    if (ways_to_read > 1)
        refuse("--range and --split exclude each other, --follow and --tail");
    const bool has_times = !reading.since.empty() || !reading.until.empty();
    const bool prints_part =
        ways_to_read == 1 || !chosen.coding.match.empty() || has_times || reading.rotated;
    if (prints_part && chosen.action != action::decompress)
        refuse("--match, --tail, --follow, --rotated, --since, --until, --range and --split go "
               "with -d");
    if (chosen.repacks) {
        if (chosen.action != action::compress || chosen.to_stdout || chosen.keep ||
            chosen.append_to || chosen.coding.recover || chosen.flush_lines || chosen.flush_after)
            refuse("--repack rewrites files in place, so it takes no -c, -d, -k, -l, -t, --append, "
                   "--flush or --recover");
        if (chosen.files.empty() || std::ranges::count(chosen.files, "-") != 0)
            refuse("--repack needs the names of files");
        chosen.action = action::repack;
    }
    if (chosen.reads_any_format && chosen.action < action::decompress)
        refuse("--any-format goes with -d");
    chosen.has_reading_flag = prints_part;
    chosen.to_stdout = chosen.to_stdout || prints_part || chosen.reads_any_format;
    if (chosen.recursive && (reading.follow || reading.rotated))
        refuse("--follow and --rotated take the names of logs, and no -r");
    if (!reading.time_after.empty() && !has_times)
        refuse("--time-after goes with --since or --until");
    if (!reading.time_format.empty() && !has_times)
        refuse("--time-format goes with --since or --until");
    if (chosen.coding.ignore_case && chosen.coding.match.empty())
        refuse("--ignore-case goes with --match");
    if (chosen.coding.recover && chosen.action == action::compress)
        refuse("--recover goes with -d or -t");
    if (chosen.style == style::dot && chosen.action != action::show_code)
        refuse("--dot goes with --code");
    if (chosen.style == style::json && chosen.action < action::inspect)
        refuse("--json goes with --inspect or --code");
    if (chosen.action == action::show_code && !chosen.files.empty())
        refuse("--code takes no files; separate the weights with commas alone");
    if (chosen.suffix.empty() || chosen.suffix.find('/') != std::string::npos)
        refuse("invalid suffix '" + chosen.suffix + "'");
    log_query whole = reading;
    whole.decoding = chosen.coding;
    const log_reader checks_the_rest(whole);
}

} // namespace

std::optional<options> parse_options(std::span<char*> arguments) {
    options chosen;
    const std::vector<flag> flags = all_flags();
    chosen.files = apply_flags(flags, arguments, chosen);
    if (chosen.action == action::help)
        print_help(flags);
    if (chosen.action == action::version)
        std::cout << "aifv " AIFV_VERSION "\n";
    if (chosen.action >= action::help)
        return std::nullopt;
    check_combination(chosen);
    if (chosen.files.empty())
        chosen.files.emplace_back("-");
    if (chosen.has_read_stdin && std::ranges::count(chosen.files, "-") != 0)
        refuse("standard input cannot give both the texts to match and the data");
    return chosen;
}

} // namespace aifv::cli
