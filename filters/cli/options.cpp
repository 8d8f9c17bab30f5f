#include "cli/options.hpp"

#include "cli/flags.hpp"

#include <algorithm>
#include <charconv>
#include <iostream>
#include <map>

namespace aifv::cli {
namespace {

using units = std::initializer_list<std::pair<std::string_view, std::uint64_t>>;

[[noreturn]] void refuse(const std::string& why) {
    throw std::invalid_argument(why);
}

std::uint64_t parse_with_unit(std::string_view text, const std::string& flag, units known,
                              const char* examples) {
    const std::size_t digits = std::min(text.find_first_not_of("0123456789"), text.size());
    std::string unit(text.substr(digits));
    for (char& letter : unit)
        letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    for (const auto& [name, factor] : known) {
        if (digits == 0 || unit != name)
            continue;
        const std::uint64_t number = parse_number(text.substr(0, digits), flag);
        if (number > std::numeric_limits<std::uint64_t>::max() / factor)
            refuse(flag + ": " + std::string(text) + " is too large");
        return number * factor;
    }
    refuse(flag + " takes " + examples + ", not '" + std::string(text) + "'");
}

std::uint64_t parse_size(std::string_view text, const std::string& flag) {
    constexpr std::uint64_t k = 1024;
    return parse_with_unit(text, flag,
                           {{"", 1},
                            {"k", k},
                            {"kib", k},
                            {"m", k * k},
                            {"mib", k * k},
                            {"g", k * k * k},
                            {"gib", k * k * k},
                            {"t", k * k * k * k},
                            {"tib", k * k * k * k}},
                           "a size such as 4096, 128K or 1M");
}

std::size_t parse_memory_size(std::string_view text, const std::string& flag) {
    return static_cast<std::size_t>(
        std::min<std::uint64_t>(parse_size(text, flag), std::numeric_limits<std::size_t>::max()));
}

void parse_flush(options& chosen, const std::string& text) {
    constexpr std::uint64_t day = 86'400'000;
    chosen.flush_lines = text == "line";
    if (chosen.flush_lines)
        return;
    const std::uint64_t wait = parse_with_unit(text, "--flush", {{"ms", 1}, {"s", 1000}},
                                               "'line' or a time such as 200ms or 5s");
    if (wait > day)
        refuse("--flush waits a day at most");
    chosen.flush_after = std::chrono::milliseconds(wait);
}

byte_range parse_range(std::string_view text) {
    const std::size_t colon = text.find(':');
    if (colon == std::string_view::npos)
        refuse("--range takes START:END, where either may be left out");
    byte_range range;
    if (colon != 0)
        range.start = parse_size(text.substr(0, colon), "--range");
    if (colon + 1 != text.size())
        range.end = parse_size(text.substr(colon + 1), "--range");
    if (range.start > range.end)
        refuse("--range ends before it starts");
    return range;
}

share_choice parse_share(std::string_view text) {
    const std::size_t slash = text.find('/');
    const std::uint64_t k = parse_number(text.substr(0, slash), "--split");
    const std::uint64_t n =
        slash == std::string_view::npos ? 0 : parse_number(text.substr(slash + 1), "--split");
    if (k < 1 || k > n || n > std::numeric_limits<std::uint32_t>::max())
        refuse("--split takes K/N, with K from 1 to N");
    return {static_cast<std::uint32_t>(k), static_cast<std::uint32_t>(n)};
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
        {'1', "fast", "", "Compress fastest", set_level<1>},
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
        {'T', "threads", "N", "Use N threads; 0 means one for each CPU", set_threads},
        {0, "flush", "WHEN", "Flush after every 'line', or within a time such as 200ms",
         parse_flush},

        heading("Reading"),
        {0, "follow", "", "Keep reading as the file grows", set<&options::follow, true>},
        {0, "recover", "", "Skip damage, and warn of each gap",
         [](options& to, text) { to.coding.recover = true; }},
        {0, "max-output", "SIZE", "Fail if a file decodes to more than this",
         [](options& to, text value) { to.coding.max_output = parse_size(value, "--max-output"); }},
        {0, "range", "START:END", "Print these bytes of the original, END excluded",
         [](options& to, text value) { to.range = parse_range(value); }},
        {0, "split", "K/N", "Print the K-th of N shares, cut at line ends",
         [](options& to, text value) { to.share = parse_share(value); }},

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
        << "\nThe exit status is 0 for success, 1 for an error and 2 for a warning.\n";
}

void check_combination(options& chosen) {
    const int ways_to_read =
        (chosen.follow ? 1 : 0) + (chosen.range ? 1 : 0) + (chosen.share ? 1 : 0);
    if (ways_to_read > 1)
        refuse("--follow, --range and --split exclude each other");
    if (ways_to_read == 1 && chosen.action != action::decompress)
        refuse("--follow, --range and --split go with -d");
    chosen.to_stdout = chosen.to_stdout || ways_to_read == 1;
    if (chosen.follow && (chosen.files.size() > 1 || chosen.recursive))
        refuse("--follow takes one file");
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
    detail::validate(chosen.coding);
}

} // namespace

std::uint64_t parse_number(std::string_view digits, const std::string& what) {
    std::uint64_t number = 0;
    const auto [end, failure] = std::from_chars(digits.begin(), digits.end(), number);
    if (failure != std::errc{} || end != digits.end())
        refuse(what + ": '" + std::string(digits) + "' is " +
               (failure == std::errc::result_out_of_range ? "too large"
                                                          : "not a whole number of zero or more"));
    return number;
}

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
    return chosen;
}

} // namespace aifv::cli
