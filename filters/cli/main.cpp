#include "cli/append.hpp"
#include "cli/file_job.hpp"
#include "cli/show_code.hpp"
#include "cli/signals.hpp"

#include <iostream>

namespace aifv::cli {
namespace {

int run(const options& chosen) {
    if (chosen.action == action::show_code) {
        show_code(chosen.weights, chosen.style);
        return 0;
    }
    handle_signals();
    console messages(chosen.verbosity);
    if (chosen.append_to) {
        append_input(chosen, messages);
        return messages.exit_status();
    }
    file_jobs jobs(chosen, messages);
    for (const std::string& name : chosen.files)
        jobs.run(name);
    jobs.finish();
    return messages.exit_status();
}

/// Otherwise a file opened later could take the number of a closed standard stream, and have
/// messages written into it. Using the stand-in fails, as using the closed one would.
void occupy_closed_streams() {
    for (const int descriptor : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
        if (::fcntl(descriptor, F_GETFD) < 0)
            ::open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY);
}

} // namespace
} // namespace aifv::cli

int main(int count, char** arguments) {
    using namespace aifv::cli;
    try {
        occupy_closed_streams();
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
