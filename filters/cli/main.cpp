#include "cli/append.hpp"
#include "cli/file_job.hpp"
#include "cli/follow.hpp"
#include "cli/show_code.hpp"
#include "cli/signals.hpp"
#include "cli/train.hpp"

#include <iostream>

namespace aifv::cli {
namespace {

int run(const options& chosen) {
    if (chosen.action == action::show_code) {
        show_code(chosen.weights, chosen.style);
        return 0;
    }
    console messages(chosen.verbosity);
    if (!chosen.train_to.empty()) {
        train_dictionary(chosen, messages);
        return messages.exit_status();
    }
    if (chosen.append_to) {
        append_input(chosen, messages);
        return messages.exit_status();
    }
    if (chosen.reading.follow) {
        follow(chosen, messages);
        return messages.exit_status();
    }
    file_jobs jobs(chosen, messages);
    for (const std::string& name : chosen.files)
        jobs.run(name);
    jobs.finish();
    return messages.exit_status();
}

} // namespace
} // namespace aifv::cli

int main(int count, char** arguments) {
    using namespace aifv::cli;
    try {
        occupy_closed_streams();
        handle_signals();
        const std::optional<options> chosen =
            parse_options({arguments, static_cast<std::size_t>(count)});
        const int status = chosen ? run(*chosen) : 0;
        if (!std::cout.flush() || (::close(STDOUT_FILENO) != 0 && errno != EINTR))
            throw std::runtime_error("standard output could not be written");
        return status;
    } catch (const std::invalid_argument& mistake) {
        std::cerr << "aifv: " << escaped(mistake.what()) << "\nTry 'aifv --help'.\n";
    } catch (const std::exception& failure) {
        std::cerr << "aifv: " << escaped(failure.what()) << '\n';
    }
    return 1;
}
