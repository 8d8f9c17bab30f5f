#pragma once

#include <aifv/rotating_log.hpp>

#include "unit/fixtures.hpp"

#include <csignal>
#include <set>

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

namespace aifv::test {

/// A folder that holds one log and the files that it was rotated to.
struct log_folder : scratch_folder {
    /// The live file sorts last.
    [[nodiscard]] std::set<std::filesystem::path> files() const {
        return {std::filesystem::directory_iterator(folder), {}};
    }

    /// Throws unless every file is whole.
    [[nodiscard]] std::string all_data() const {
        std::string data;
        for (const std::filesystem::path& path : files())
            data += unpack(read_file(path.string()));
        return data;
    }

    void clear() const {
        for (const std::filesystem::path& path : files())
            std::filesystem::remove_all(path);
    }
};

inline std::string record(std::size_t writer, std::size_t number) {
    return std::to_string(writer) + " says " + std::to_string(number);
}

/// How many records of each writer there are. Each writer's must be in order, and there once.
inline std::vector<std::size_t> count_records(const std::string& data, std::size_t writers) {
    std::vector<std::size_t> counts(writers);
    for (const std::string& line : lines_of(data)) {
        const auto writer = static_cast<std::size_t>(line[0] - '0');
        BOOST_REQUIRE_EQUAL(line, record(writer, counts.at(writer)++) + '\n');
    }
    return counts;
}

/// While it lives, no file can grow beyond `size`.
class full_disk {
public:
    explicit full_disk(std::uint64_t size) : handler_(std::signal(SIGXFSZ, SIG_IGN)) {
        ::getrlimit(RLIMIT_FSIZE, &usual_);
        const rlimit tight{size, usual_.rlim_max};
        ::setrlimit(RLIMIT_FSIZE, &tight);
    }
    full_disk(const full_disk&) = delete;
    full_disk& operator=(const full_disk&) = delete;
    ~full_disk() {
        ::setrlimit(RLIMIT_FSIZE, &usual_);
        std::signal(SIGXFSZ, handler_);
    }

private:
    rlimit usual_{};
    void (*handler_)(int);
};

/// Runs `work` in a child, which is killed if it hangs.
inline pid_t spawn(const std::function<void()>& work) {
    const pid_t child = ::fork();
    if (child == 0) {
        std::signal(SIGALRM, SIG_DFL);
        ::alarm(60);
        try {
            work();
        } catch (...) {
            ::_exit(1);
        }
        ::_exit(0);
    }
    return child;
}

inline bool ends_well(pid_t child) {
    int status = -1;
    return ::waitpid(child, &status, 0) == child && status == 0;
}

/// Holds processes up until it is opened.
class gate {
public:
    gate() { BOOST_REQUIRE(::pipe(ends_.data()) == 0); }
    gate(const gate&) = delete;
    gate& operator=(const gate&) = delete;
    ~gate() {
        ::close(ends_[0]);
        ::close(ends_[1]);
    }

    void let_one_pass() const { std::ignore = ::write(ends_[1], "", 1); }
    void pass() const {
        char token = 0;
        std::ignore = ::read(ends_[0], &token, 1);
    }

private:
    std::array<int, 2> ends_{};
};

} // namespace aifv::test
