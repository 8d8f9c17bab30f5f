#include "cli/grep/grep_process.hpp"

#include <csignal>
#include <iostream>

#include <spawn.h>
#include <sys/wait.h>

namespace aifv::cli {
namespace {

struct pipe_ends {
    posix::file reading;
    posix::file writing;
};

pipe_ends make_pipe() {
    std::array<int, 2> ends{};
    posix::system_call([&] { return ::pipe(ends.data()); });
    for (const int end : ends)
        ::fcntl(end, F_SETFD, FD_CLOEXEC);
    return {posix::file(ends[0]), posix::file(ends[1])};
}

std::string_view from_environment(const char* name) {
    const char* const value = std::getenv(name);
    return value != nullptr ? value : "";
}

bool uses_colours(const grep_call& call) {
    const std::string_view terminal = from_environment("TERM");
    return call.colours_always || (call.colours_on_terminal && ::isatty(STDOUT_FILENO) != 0 &&
                                   !terminal.empty() && terminal != "dumb");
}

std::string coloured(const std::string& separator) {
    const std::string settings = ':' + std::string(from_environment("GREP_COLORS")) + ':';
    const std::size_t own = settings.rfind(":se=");
    const std::string colour =
        own == std::string::npos ? "36"
                                 : settings.substr(own + 4, settings.find(':', own + 1) - own - 4);
    const std::string erase = settings.find(":ne:") == std::string::npos ? "\x1B[K" : "";
    return colour.empty() ? separator
                          : "\x1B[" + colour + 'm' + erase + separator + "\x1B[m" + erase;
}

} // namespace

void grep_process::relay(const posix::file& from, const std::string& separator) {
    // A reader that has gone then is a failed write here, and a signal for grep.
    sigset_t broken_pipe;
    sigemptyset(&broken_pipe);
    sigaddset(&broken_pipe, SIGPIPE);
    ::pthread_sigmask(SIG_BLOCK, &broken_pipe, nullptr);
    try {
        const posix::file to = posix::file::duplicate_of(STDOUT_FILENO);
        std::vector<char> chunk(std::size_t{64} << 10);
        std::size_t size = from.read(chunk);
        if (size != 0)
            to.write(std::as_bytes(std::span(separator)));
        for (; size != 0; size = from.read(chunk))
            to.write(std::as_bytes(std::span(chunk).first(size)));
    } catch (const std::system_error& failure) {
        relay_failure_ = failure.code();
    }
}

void grep_process::start() {
    if (process_ != 0)
        return;
    std::vector<std::string> words = call_.command;
    if (name_ != "-" || call_.lists_names) // before the user's own, which wins
        words.insert(std::ranges::find_if(
                         words, [](const std::string& word) { return word.starts_with('-'); }),
                     "--label=" + name_);
    const bool is_coloured = separates_ && uses_colours(call_);
    if (is_coloured) // it cannot see the terminal any more
        words.emplace_back("--color=always");
    std::vector<char*> arguments;
    arguments.reserve(words.size() + 1);
    for (std::string& word : words)
        arguments.push_back(word.data());
    arguments.push_back(nullptr);
    for (const posix::file& patterns : call_.pattern_files)
        ::lseek(patterns.descriptor(), 0, SEEK_SET);

    pipe_ends input = make_pipe();
    pipe_ends output = separates_ ? make_pipe() : pipe_ends{posix::file(), posix::file()};
    input_ = std::move(input.writing);
#ifdef F_SETPIPE_SZ
    // So that neither side waits for the other all the time.
    ::fcntl(input_.descriptor(), F_SETPIPE_SZ, 1 << 20);
#endif
    posix_spawn_file_actions_t actions;
    ::posix_spawn_file_actions_init(&actions);
    ::posix_spawn_file_actions_adddup2(&actions, input.reading.descriptor(), STDIN_FILENO);
    if (separates_)
        ::posix_spawn_file_actions_adddup2(&actions, output.writing.descriptor(), STDOUT_FILENO);
    const int fault =
        ::posix_spawnp(&process_, arguments[0], &actions, nullptr, arguments.data(), environ);
    ::posix_spawn_file_actions_destroy(&actions);
    if (fault != 0) {
        process_ = 0;
        throw std::runtime_error(words[0] + ": " + std::generic_category().message(fault));
    }
    if (separates_) {
        const std::string& separator = call_.group_separator.value();
        relay_ = std::thread(
            [this, from = std::move(output.reading),
             line = (is_coloured ? coloured(separator) : separator) + '\n'] { relay(from, line); });
    }
}

bool grep_process::feed(std::string_view text) {
    if (text.empty())
        return true;
    start();
    // Only here, since grep would inherit it.
    const auto before = std::signal(SIGPIPE, SIG_IGN);
    bool is_wanted = true;
    try {
        input_.write(std::as_bytes(std::span(text)));
    } catch (const std::system_error&) {
        is_wanted = false;
    }
    std::signal(SIGPIPE, before);
    return is_wanted;
}

int grep_process::finish() {
    input_ = posix::file();
    int status = 0;
    if (process_ == 0)
        return 1;
    while (::waitpid(process_, &status, 0) < 0 && errno == EINTR) {
    }
    process_ = 0;
    if (relay_.joinable())
        relay_.join();
    if (relay_failure_ == std::errc::broken_pipe)
        return 128 + SIGPIPE;
    if (relay_failure_) {
        std::cerr << "aifvgrep: write error: " + relay_failure_.message() + '\n';
        return 2;
    }
    return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}

} // namespace aifv::cli
