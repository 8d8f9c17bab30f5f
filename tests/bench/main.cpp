#include "bench/sections.hpp"

#include "support/portability.hpp"
#include "support/samples.hpp"

#include <CLI/CLI.hpp>

#include <filesystem>

namespace {

int run(int count, char** arguments) {
    using namespace aifv::bench;
    std::vector<std::string> files;
    std::string plot;
    std::string beside;
    int passes = 5;
    bool builder = false;
    bool coder = false;
    bool dictionaries = false;
    bool processes = false;
    bool search = false;
    bool logging = false;
    std::uint64_t scale = 0;
    CLI::App app("Measures aifv beside its peers, verifies each round trip, and prints Markdown.");
    app.add_option("FILE", files, "Each is measured on its own")
        ->required()
        ->check(CLI::ExistingFile);
    app.add_option("--passes", passes, "How often each codec gets a turn; the best counts")
        ->check(CLI::PositiveNumber);
    app.add_option("--plot", plot, "Write size against speed to this SVG file");
    app.add_flag("--builder", builder, "Also time the code builders (about a minute)");
    app.add_flag("--coder", coder,
                 "Time the bytes model beside Huff0 and FSE, not the other calls");
    app.add_flag("--dictionaries", dictionaries,
                 "Time small batches with dictionaries, not the other calls");
    app.add_option("--beside", beside,
                   "Time the command beside this other build of it, not calls in memory")
        ->check(CLI::ExistingFile);
    app.add_flag("--processes", processes, "Time commands in fresh processes, not calls in memory");
    app.add_flag("--search", search, "Time searches, not calls in memory");
    app.add_flag("--logging", logging, "Time logging calls, not calls in memory");
    app.add_option("--scale", scale, "Also measure memory on up to this many MB");
    CLI11_PARSE(app, count, arguments);

    std::vector<input> inputs;
    for (const std::string& file : files) {
        inputs.push_back({std::filesystem::path(file).filename(), aifv::test::read_file(file)});
        if (inputs.back().data.empty())
            throw std::runtime_error(file + " is empty, so it has no ratio or speed");
    }
    std::cout << inputs.size() << " files, with the "
              << name_of(aifv::detail::active_instruction_set())
              << " kernels. Means are geometric.\n";
    if (coder)
        compare_plain_coders(inputs, passes);
    if (dictionaries)
        compare_dictionaries(inputs, passes);
    if (!beside.empty())
        compare_builds(inputs, passes, std::filesystem::absolute(beside));
    if (processes)
        compare_processes(inputs, passes, plot);
    if (search)
        compare_searches(inputs, passes);
    if (logging)
        compare_logging(inputs, passes);
    if (!coder && !dictionaries && beside.empty() && !processes && !search && !logging) {
        compare_with_peers(inputs, passes, plot);
        compare_codes(inputs);
    }
    if (builder)
        compare_builders(inputs);
    if (scale != 0)
        measure_memory(inputs, scale * 1'000'000);
    return 0;
}

} // namespace

int main(int count, char** arguments) {
    try {
        return run(count, arguments);
    } catch (const std::exception& failure) {
        std::cerr << "aifv-bench: " << failure.what() << '\n';
        return 1;
    }
}
