#pragma once

#include "unit/fixtures.hpp"

#include <sys/wait.h>

namespace aifv::test {

/// A scratch folder with a sample log named "log", where scripts run with the build on their PATH.
struct shell : scratch_folder {
    shell() {
        std::filesystem::create_directory(work);
        write_file(work / "log", log);
    }

    /// Returns what a bash script prints on both streams, and "[exit N]" if it ends badly. Scripts
    /// can use `await CONDITION`, which waits up to a minute for it, and $SOURCE and $BUILD.
    [[nodiscard]] std::string run(const std::string& script) const {
        write_file(folder / "script",
                   "export LC_ALL=C SOURCE='" AIFV_SOURCE_DIR "' BUILD='" AIFV_BINARY_DIR "'\n"
                   "PATH=$BUILD/bin:$PATH:/usr/sbin\nset -o pipefail\numask 022\ncd '" +
                       work.string() +
                       "'\n"
                       "await() { for _ in {1..3000}; do eval \"$1\" 2>/dev/null && return; sleep "
                       "0.02; done; echo \"never: $1\"; }\n" +
                       script);
        const std::string in_folder = "cd '" + folder.string() + "' && ";
        const int status =
            std::system((in_folder + "timeout 900 bash script >output 2>&1 </dev/null").c_str());
        return read_file(folder / "output") +
               (status == 0 ? "" : "[exit " + std::to_string(WEXITSTATUS(status)) + ']');
    }

    std::filesystem::path work = folder / "work";
    std::string log = sample_log(3000);
};

} // namespace aifv::test
