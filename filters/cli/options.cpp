#include "cli/options.hpp"

#include <aifv/codec.hpp>

#include <CLI/CLI.hpp>

#include <charconv>

namespace aifv::cli {
namespace {

using units = std::initializer_list<std::pair<std::string_view, std::uint64_t>>;

[[noreturn]] void refuse(const std::string& why) {
    throw std::invalid_argument(why);
}

std::uint64_t parse_with_unit(std::string_view text, const std::string& flag, units known,
                              const char* examples) {
    const std::size_t digits = std::min(text.find_first_not_of("0123456789"), text.size());
    for (const auto& [name, factor] : known) {
        if (digits == 0 || CLI::detail::to_lower(std::string(text.substr(digits))) != name)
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

/// Declares the flags. As with gzip, a flag may be repeated, and of two that clash the later wins.
class flag_table {
public:
    flag_table(CLI::App& app, options& chosen) : app_(app), chosen_(chosen) {}

    void add_gzip_flags() {
        set("-c,--stdout,--to-stdout", chosen_.to_stdout, true,
            "Write to standard output and keep the files");
        ask("-d,--decompress,--uncompress", action::decompress, "Decompress");
        set("-f,--force", chosen_.force, true, "Overwrite, follow links, and write to a terminal");
        set("-k,--keep", chosen_.keep, true, "Keep the input files");
        ask("-l,--list", action::list, "List compressed and original sizes");
        flag(
            "-n,--no-name", [] {}, "Accepted for gzip's sake: no name or time is ever stored");
        set("-q,--quiet,--silent", chosen_.verbosity, verbosity::quiet,
            "Show no warnings or progress");
        set("-r,--recursive", chosen_.recursive, true, "Go through directories");
        option("-S,--suffix", "SUFFIX", "Use this suffix instead of .aifv",
               [](options& to, const std::string& text) { to.suffix = text; });
        ask("-t,--test", action::test, "Check compressed files");
        set("-v,--verbose", chosen_.verbosity, verbosity::verbose, "Report on each file");
        set("-1,--fast", chosen_.coding.level, 1, "Compress fastest");
        for (int level = 2; level < 9; ++level)
            set("-" + std::to_string(level), chosen_.coding.level, level, "")->group("");
        set("-9,--best", chosen_.coding.level, 9,
            "Compress best; -2 to -8 lie between, and -6 is the default");
    }

    void add_coding_flags() {
        group_ = "Coding";
        option("--model", "NAME", "automatic (the default), log, lz or bytes",
               [](options& to, const std::string& text) { to.coding.model = parse_model(text); });
        option("--block-size", "SIZE", "The most input in a block, up to 4M",
               [](options& to, const std::string& text) {
                   to.coding.block_size = parse_size(text, "--block-size");
                   if (to.coding.block_size == 0)
                       refuse("--block-size must be at least 1");
               });
        option("--segment-size", "SIZE", "The most input in a segment, up to 8M",
               [](options& to, const std::string& text) {
                   to.coding.segment_size = parse_size(text, "--segment-size");
               });
        option("-T,--threads", "N", "Use N threads; 0 means one for each CPU",
               [](options& to, const std::string& text) {
                   const std::uint64_t threads = parse_number(text, "--threads");
                   if (threads > max_threads)
                       refuse("--threads takes at most " + std::to_string(max_threads));
                   to.coding.threads = static_cast<unsigned>(threads);
               });
        option("--flush", "WHEN", "Flush after every 'line', or within a time such as 200ms",
               parse_flush);
    }

    void add_reading_flags() {
        group_ = "Reading";
        set("--follow", chosen_.follow, true, "Keep reading as the file grows");
        set("--recover", chosen_.coding.recover, true, "Skip damage, and warn of each gap");
        option("--max-output", "SIZE", "Fail if a file decodes to more than this",
               [](options& to, const std::string& text) {
                   to.coding.max_output = parse_size(text, "--max-output");
               });
        option("--range", "START:END", "Print these bytes of the original, END excluded",
               [](options& to, const std::string& text) { to.range = parse_range(text); });
        option("--split", "K/N", "Print the K-th of N shares, cut at line ends",
               [](options& to, const std::string& text) { to.share = parse_share(text); });
    }

    void add_report_flags() {
        group_ = "Reports";
        ask("--inspect", action::inspect, "Show what each block holds and costs");
        option("--code", "W1,W2,...", "Draw the optimal tree pair for these weights",
               [](options& to, const std::string& text) {
                   to.weights = text;
                   to.action = action::show_code;
               });
        set("--json", chosen_.style, style::json, "Print --inspect or --code as JSON");
        set("--dot", chosen_.style, style::dot, "Print --code for Graphviz");
    }

private:
    CLI::Option* flag(const std::string& names, const std::function<void()>& act,
                      const std::string& help) {
        return app_.add_flag_callback(names, act, help)
            ->trigger_on_parse()
            ->disable_flag_override()
            ->group(group_);
    }
    template <class Value>
    CLI::Option* set(const std::string& names, Value& field, Value value, const std::string& help) {
        return flag(
            names, [&field, value] { field = value; }, help);
    }
    /// -t and -l outrank -d, whatever their order.
    void ask(const std::string& names, action wanted, const std::string& help) {
        flag(
            names, [&field = chosen_.action, wanted] { field = std::max(field, wanted); }, help);
    }
    void option(const std::string& names, const char* value, const std::string& help,
                void (*store)(options&, const std::string&)) {
        app_.add_option_function<std::string>(
                names, [&to = chosen_, store](const std::string& text) { store(to, text); }, help)
            ->type_name(value)
            ->take_last()
            ->group(group_);
    }

    CLI::App& app_;
    options& chosen_;
    std::string group_ = "Options";
};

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
    const encoder validates(chosen.coding);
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

std::optional<options> parse_options(int count, const char* const* arguments) {
    options chosen;
    CLI::App app("Compress or decompress the files named in place. With none, or '-',\n"
                 "work from standard input to standard output.",
                 "aifv");
    app.set_version_flag("-V,--version", "aifv " AIFV_VERSION);
    // As a declared positional, a file named "[a,b]" would be taken for a list.
    app.allow_extras();
    app.footer("The exit status is 0 for success, 1 for an error and 2 for a warning.");
    flag_table flags(app, chosen);
    flags.add_gzip_flags();
    flags.add_coding_flags();
    flags.add_reading_flags();
    flags.add_report_flags();
    const std::span all(arguments, static_cast<std::size_t>(count));
    const auto flags_end = std::ranges::find(all, std::string_view("--"));
    try {
        app.parse(static_cast<int>(flags_end - all.begin()), arguments);
    } catch (const CLI::Success& request) {
        app.exit(request);
        return std::nullopt;
    } catch (const CLI::ParseError& mistake) {
        refuse(mistake.what());
    }
    chosen.files = app.remaining();
    for (const std::string& name : chosen.files)
        if (name.size() > 1 && name[0] == '-')
            refuse("unknown option '" + name + "'");
    if (flags_end != all.end())
        chosen.files.insert(chosen.files.end(), flags_end + 1, all.end());
    check_combination(chosen);
    if (chosen.files.empty())
        chosen.files.emplace_back("-");
    return chosen;
}

} // namespace aifv::cli
