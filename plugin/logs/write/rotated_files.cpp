#include "logs/write/rotated_files.hpp"

#include "logs/names.hpp"

#include <charconv>

namespace aifv::detail {

namespace fs = std::filesystem;

rotated_files::rotated_files(const fs::path& log) : log_(link_target(fs::absolute(log))) {}

fs::path rotated_files::name(std::uint64_t number) const {
    return numbered_name(log_, number);
}

/// Nothing if it is no regular file, or cannot be read.
std::optional<file_start> rotated_files::start_of(std::uint64_t number) const {
    const posix::file file(
        ::open(name(number).c_str(), O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK));
    if (!file.is_open() || !file.facts().is_regular)
        return std::nullopt;
    return read_file_start(file);
}

std::set<std::uint64_t> rotated_files::list() const {
    const std::string stem = log_.stem().string();
    const std::string extension = log_.extension().string();
    std::set<std::uint64_t> numbers;
    for_each_name_in(log_.parent_path(), [&](std::string_view found) {
        std::uint64_t number = 0;
        std::from_chars(found.data() + std::min(stem.size() + 1, found.size()),
                        found.data() + found.size(), number);
        if (number != 0 && found == stem + number_tag(number) + extension &&
            is_own_number(number, [&] { return start_of(number).value_or(file_start{}); }))
            numbers.insert(number);
    });
    return numbers;
}

std::uint64_t rotated_files::free_number(std::uint64_t least) const {
    std::uint64_t number = std::max<std::uint64_t>(least, 1);
    for (struct stat taken{}; ::lstat(name(number).c_str(), &taken) == 0;)
        ++number;
    return number;
}

void rotated_files::remove_if_unused(std::uint64_t number) const {
    if (const std::optional<file_start> start = start_of(number); start && !start->has_records)
        fs::remove(name(number));
}

std::uint64_t rotated_files::find_latest() const {
    std::set<std::uint64_t> numbers = list();
    if (!numbers.empty()) {
        const std::uint64_t last = *numbers.rbegin();
        remove_if_unused(last);
        if (free_number(last) == last)
            numbers.erase(last);
    }
    return numbers.empty() ? 0 : *numbers.rbegin();
}

void rotated_files::keep_latest(std::size_t count) const {
    for (std::set<std::uint64_t> numbers = list(); numbers.size() > count;
         numbers.erase(numbers.begin()))
        fs::remove(name(*numbers.begin()));
}

} // namespace aifv::detail
