#include "bench/scripts.hpp"
#include "bench/sections.hpp"

namespace aifv::bench {
namespace {

/// Two commands from standard input to standard output.
struct program {
    std::string name;
    std::string encode;
    std::string decode;
    int copies = 1; ///< Side by side, each with all of the input.
};

std::string side_by_side(const std::string& command, const std::string& input, int copies) {
    const std::string one = command + " <" + input + " >/dev/null";
    return copies == 1 ? one : one + " & " + one + " && wait $!";
}

/// `argument` is the commands' $1.
std::vector<measured> measure(const std::vector<program>& programs,
                              const std::vector<input>& inputs, int passes,
                              const std::string& argument = {}) {
    const script_folder folder;
    std::vector<measured> all;
    all.reserve(programs.size());
    for (const program& each : programs)
        all.push_back({each.name, {}, {}});
    for (const input& sample : inputs) {
        folder.put("log", sample.data);
        std::vector<std::string> scripts;
        std::vector<double> first_runs;
        for (const program& each : programs) {
            const std::string packed = std::to_string(first_runs.size());
            first_runs.push_back(folder.run(each.encode + " <log >" + packed, argument));
            folder.run(each.decode + " <" + packed + " | cmp - log", argument);
            scripts.push_back(first_runs.back() > 2 * script_folder::very_slow && each.copies == 1
                                  ? ":"
                                  : side_by_side(each.encode, "log", each.copies));
            scripts.push_back(side_by_side(each.decode, packed, each.copies));
        }
        const std::vector<double> seconds = folder.race(scripts, passes, argument);
        for (std::size_t at = 0; at < programs.size(); ++at) {
            const double megabytes = folder.size_of("log") * programs[at].copies / 1e6;
            all[at].by_input.push_back(
                {folder.size_of("log") / folder.size_of(std::to_string(at)),
                 megabytes / (scripts[2 * at] == ":" ? first_runs[at] : seconds[2 * at]),
                 megabytes / seconds[2 * at + 1]});
        }
    }
    take_means(all);
    return all;
}

void print_threads(const std::vector<measured>& all) {
    start_table("Two threads", {"", "times faster", "two processes", "share of their gain"});
    for (const std::string name : {"aifv -6", "filters"}) {
        for (const auto speed : {&result::encode_speed, &result::decode_speed}) {
            const double one = named(all, name).mean.*speed;
            const double threads = named(all, name + ", two threads").mean.*speed / one;
            const double processes = named(all, name + ", two processes").mean.*speed / one;
            print_row({name + (speed == &result::encode_speed ? ", encode" : ", decode"),
                       fixed(threads), fixed(processes), fixed(threads / processes)});
        }
    }
}

} // namespace

void compare_builds(const std::vector<input>& inputs, int passes, const std::string& other) {
    std::vector<program> programs;
    std::vector<pairing> pairings;
    for (const auto& [level, threads] : {std::pair{" -1", " -T1"}, {"", " -T1"}, {"", ""}}) {
        const std::string flags = std::string(level) + threads;
        programs.push_back({"aifv" + flags, "aifv" + flags, std::string("aifv -d") + threads});
        programs.push_back({"other" + flags, "\"$1\"" + flags, std::string("\"$1\" -d") + threads});
        pairings.push_back({"aifv" + flags, "other" + flags});
    }
    print_pairings(measure(programs, inputs, passes, other), inputs, pairings);
}

void compare_processes(const std::vector<input>& inputs, int passes, const std::string& plot_path) {
    std::vector<program> programs;
    for (const char level : std::string_view("123456789"))
        programs.push_back(
            {std::string("aifv -") + level, std::string("aifv -T1 -") + level, "aifv -d -T1"});
    for (const std::string level : {"-3", "-19"})
        programs.push_back({"zstd " + level, "zstd -c --single-thread --no-asyncio " + level,
                            "zstd -dc --no-asyncio"});
    programs.push_back({"gzip -6", "gzip -6", "gzip -d"});
    programs.push_back({"xz -6", "xz -6 -T1", "xz -d -T1"});
    const std::ptrdiff_t plotted = std::ssize(programs);
    const std::string encode = "aifv-bench-filter encode ";
    const std::string decode = "aifv-bench-filter decode ";
    const std::string flush_lines = "aifv-bench-filter flush-lines 1";
    programs.insert(programs.end(), {{"filters", encode + '1', decode + '1'},
                                     {"aifv -6, two threads", "aifv -T2", "aifv -d -T2"},
                                     {"aifv -6, two processes", "aifv -T1", "aifv -d -T1", 2},
                                     {"aifv, no flags", "aifv", "aifv -d"},
                                     {"zstd, no flags", "zstd", "zstd -d"},
                                     {"flushed lines", flush_lines, "aifv -d -T1"},
                                     {"flushed lines, two threads", flush_lines, "aifv -d -T2"},
                                     {"filters, two threads", encode + '2', decode + '2'},
                                     {"filters, two processes", encode + '1', decode + '1', 2}});
    const std::vector<measured> all = measure(programs, inputs, passes);
    print_absolute("Size and speed in fresh processes", all);
    print_pairings(all, inputs,
                   {{"aifv -1", "zstd -3"},
                    {"aifv -6", "zstd -3"},
                    {"aifv, no flags", "zstd, no flags"},
                    {"flushed lines, two threads", "flushed lines"},
                    {"filters", "zstd -3"},
                    {"aifv -6", "gzip -6"},
                    {"aifv -1", "zstd -19"},
                    {"aifv -6", "zstd -19"},
                    {"aifv -9", "zstd -19"}});
    print_threads(all);
    if (!plot_path.empty())
        write_plot({all.begin(), all.begin() + plotted}, plot_path);
}

} // namespace aifv::bench
