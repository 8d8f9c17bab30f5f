#include "cli/grep/file_walk.hpp"

#include <algorithm>

#include <fnmatch.h>

namespace aifv::cli {

namespace fs = std::filesystem;

/// A glob may fit the whole name, or what follows any slash in it.
const name_rules::rule* name_rules::rule_for(const std::string& name) const {
    for (auto one = rules_.rbegin(); one != rules_.rend(); ++one)
        for (std::size_t start = 0, slash = 0; slash != std::string::npos; start = slash + 1) {
            if (::fnmatch(one->glob.c_str(), name.c_str() + start, 0) == 0)
                return &*one;
            slash = name.find('/', start);
        }
    return nullptr;
}

bool name_rules::wants(const std::string& name) const {
    const rule* const found = rule_for(name);
    return found != nullptr ? found->includes : rules_.empty() || !rules_.front().includes;
}

bool name_rules::excludes(const std::string& name) const {
    const rule* const found = rule_for(name);
    return found != nullptr && !found->includes;
}

void put_logs_first(std::vector<std::string>& names) {
    std::ranges::stable_sort(names, {}, [](const std::string& name) {
        return std::ranges::count_if(fs::path(name).filename().string(),
                                     [](char byte) { return byte >= '0' && byte <= '9'; });
    });
}

bool file_walk::go_through(const std::string& folder) const {
    std::vector<std::string> names;
    std::error_code failure;
    for (fs::directory_iterator entry(folder.empty() ? "." : folder, failure), end;
         !failure && entry != end; entry.increment(failure))
        names.push_back(entry->path().filename().string());
    if (failure)
        fail(folder.empty() ? "." : folder, failure);
    std::ranges::sort(names);
    if (puts_logs_first)
        put_logs_first(names);
    return std::ranges::all_of(names, [&](const std::string& name) {
        const std::string path = (fs::path(folder) / name).string();
        const fs::file_status status = fs::symlink_status(path, failure);
        if (failure && failure != std::errc::no_such_file_or_directory)
            fail(path, failure);
        if (fs::is_directory(status))
            return go_through(path);
        return !fs::is_regular_file(status) || visit(path == "-" ? "./-" : path);
    });
}

} // namespace aifv::cli
