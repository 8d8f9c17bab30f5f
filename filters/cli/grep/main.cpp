// aifvgrep: as zgrep, it runs grep on compressed and plain files.

#include "cli/console.hpp"
#include "cli/grep/searcher.hpp"
#include "cli/signals.hpp"

#include <csignal>
#include <iostream>

int main(int count, char** arguments) {
    using namespace aifv::cli;
    try {
        occupy_closed_streams();
        handle_signals();
        std::signal(SIGCHLD, SIG_DFL); // or grep's status would be lost
        std::optional<grep_call> call =
            parse_grep_call({arguments, static_cast<std::size_t>(count)});
        return call ? searcher(std::move(*call)).run() : 0;
    } catch (const std::exception& failure) {
        std::cerr << "aifvgrep: " << escaped(failure.what()) << '\n';
        return 2;
    }
}
