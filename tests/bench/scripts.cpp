#include "bench/scripts.hpp"

#include "support/samples.hpp"

#include <array>
#include <fstream>

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

namespace aifv::bench {

namespace fs = std::filesystem;

script_folder::script_folder() {
    std::string name = fs::temp_directory_path() / "aifv-bench-XXXXXX";
    if (::mkdtemp(name.data()) == nullptr)
        throw std::system_error(errno, std::generic_category(), name);
    folder_ = name;
}

script_folder::~script_folder() {
    std::error_code ignored;
    fs::remove_all(folder_, ignored);
}

void script_folder::put(const std::string& name, std::string_view data) const {
    if (!(std::ofstream(folder_ / name) << data << std::flush))
        throw std::runtime_error("cannot write to " + folder_.string());
}

std::string script_folder::get(const std::string& name) const {
    return test::read_file(folder_ / name);
}

double script_folder::size_of(const std::string& name) const {
    return static_cast<double>(fs::file_size(folder_ / name));
}

double script_folder::run(const std::string& script, const std::string& argument) const {
    std::array<std::string, 7> words{
        "sh",     "-c",    "cd \"$2\" && PATH=$3:$PATH; " + script,         "sh",
        argument, folder_, fs::read_symlink("/proc/self/exe").parent_path()};
    std::array<char*, 8> arguments{};
    std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
    return best_seconds(0, [&] {
        pid_t child = 0;
        int status = 0;
        if (::posix_spawn(&child, "/bin/sh", nullptr, nullptr, arguments.data(), environ) != 0 ||
            ::waitpid(child, &status, 0) != child || status != 0)
            throw std::runtime_error("this failed: " + script);
    });
}

std::vector<double> script_folder::race(const std::vector<std::string>& scripts, int passes,
                                        const std::string& argument) const {
    std::vector<double> best(scripts.size(), INFINITY);
    for (int pass = 0; pass < passes; ++pass)
        for (std::size_t at = 0; at < scripts.size(); ++at)
            if (pass == 0 || best[at] < very_slow)
                best[at] = std::min(best[at], run(scripts[at], argument));
    return best;
}

} // namespace aifv::bench
