#include "cli/rotation_watch.hpp"

#include "logs/empty_stream.hpp"
#include "logs/rotated_files.hpp"

namespace aifv::cli {
namespace {

namespace fs = std::filesystem;
using detail::posix_file;

/// Not open unless it is a regular file with more than `least` bytes.
posix_file open_if_larger(const fs::path& path, std::size_t least) {
    posix_file file(::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK));
    if (!file.is_open() && errno != ENOENT)
        throw std::system_error(errno, std::generic_category(), path.string());
    const bool fits = file.is_open() && S_ISREG(file.status().st_mode) &&
                      std::cmp_greater(file.status().st_size, least);
    return fits ? std::move(file) : posix_file();
}

bool has_name(const posix_file& file, const fs::path& path) {
    struct stat named {};
    return ::stat(path.c_str(), &named) == 0 && detail::is_same_file(named, file.status());
}

detail::rotated_files::by_number list_rotated(const std::string& name) {
    try {
        return detail::rotated_files(fs::absolute(name)).all();
    } catch (const std::system_error&) { // a folder that cannot be listed
        return {};
    }
}

} // namespace

rotation_watch::rotation_watch(std::string name, console& messages)
    : name_(std::move(name)), messages_(messages) {
    if (const auto rotated =
            name_.empty() ? detail::rotated_files::by_number{} : list_rotated(name_);
        !rotated.empty())
        number_ = rotated.rbegin()->first + 1;
}

posix_file rotation_watch::successor_of(const posix_file& current) {
    if (name_.empty() || has_name(current, name_))
        return posix_file();
    // In this order: if no later file has a number after this is open, then this comes next.
    posix_file live = open_if_larger(name_, 0);
    const auto rotated = list_rotated(name_);
    const auto own = std::ranges::find_if(
        rotated, [&](const auto& numbered) { return has_name(current, numbered.second); });
    if (own != rotated.end())
        number_ = own->first;

    for (auto later = rotated.lower_bound(number_); later != rotated.end(); ++later) {
        // A file without records is the next live one, which is made under a numbered name.
        posix_file next = open_if_larger(later->second, detail::empty_stream().size());
        if (later == own || !next.is_open())
            continue;
        if (!has_name(next, later->second))
            return posix_file();
        if (later->first > number_ + 1)
            messages_.warn(name_, std::to_string(later->first - number_ - 1) +
                                      " rotated files were deleted before they could be read");
        number_ = later->first;
        return next;
    }
    if (live.is_open() && own != rotated.end())
        ++number_;
    else if (live.is_open())
        messages_.note(name_, "has been replaced; following the new file");
    return live;
}

} // namespace aifv::cli
