#include "logs/names.hpp"

#include <algorithm>

#include <dirent.h>

namespace aifv::detail {

namespace fs = std::filesystem;

std::vector<fs::path> link_steps(const fs::path& name) {
    constexpr std::size_t most_links = 40;
    std::vector<fs::path> steps{name};
    for (std::error_code no_link; steps.size() <= most_links;) {
        const fs::path next = fs::read_symlink(steps.back(), no_link);
        if (no_link)
            break;
        const fs::path folder = steps.back().parent_path();
        steps.push_back(next.is_absolute() || folder.empty()
                            ? next
                            : fs::path(folder.string() + '/' + next.string()));
    }
    return steps;
}

bool names_descriptor(const fs::path& name) {
    return std::ranges::any_of(link_steps(name), [](const fs::path& step) {
        std::error_code unknown;
        const fs::path folder = fs::canonical(step.parent_path(), unknown);
        return folder == "/dev/fd" ||
               (folder.native().starts_with("/proc/") && folder.filename() == "fd");
    });
}

// std::filesystem's iterator ends the process if it runs out of memory.
void for_each_name_in(const fs::path& folder, const std::function<void(std::string_view)>& visit) {
    const std::unique_ptr<DIR, int (*)(DIR*)> listing(::opendir(folder.c_str()), ::closedir);
    if (!listing)
        throw std::system_error(errno, std::generic_category());
    while (const dirent* const entry = (errno = 0, ::readdir(listing.get())))
        visit(entry->d_name);
    if (errno != 0)
        throw std::system_error(errno, std::generic_category());
}

std::string number_tag(std::uint64_t number) {
    constexpr std::size_t usual_digits = 6;
    const std::string digits = std::to_string(number);
    return '.' + std::string(usual_digits - std::min(digits.size(), usual_digits), '0') + digits;
}

fs::path numbered_name(const fs::path& log, std::uint64_t number) {
    return log.parent_path() /
           (log.stem().string() + number_tag(number) + log.extension().string());
}

} // namespace aifv::detail
