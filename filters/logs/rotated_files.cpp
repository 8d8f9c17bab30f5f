#include "logs/rotated_files.hpp"

#include "logs/empty_stream.hpp"

#include <charconv>

#include <dirent.h>

namespace aifv::detail {

namespace fs = std::filesystem;

// std::filesystem's iterator ends the process if it runs out of memory.
rotated_files::rotated_files(fs::path log) : log_(std::move(log)) {
    const std::unique_ptr<DIR, int (*)(DIR*)> folder(::opendir(log_.parent_path().c_str()),
                                                     ::closedir);
    if (!folder)
        throw std::system_error(errno, std::generic_category());
    const std::size_t prefix = log_.stem().string().size() + 1;
    while (const dirent* const entry = (errno = 0, ::readdir(folder.get()))) {
        const std::string_view found = entry->d_name;
        std::uint64_t number = 0;
        std::from_chars(found.data() + std::min(prefix, found.size()), found.data() + found.size(),
                        number);
        if (number != 0 && found == name(number).filename().native())
            files_.emplace(number, name(number));
    }
    if (errno != 0)
        throw std::system_error(errno, std::generic_category());
}

fs::path rotated_files::name(std::uint64_t number) const {
    std::string digits = std::to_string(number);
    digits.insert(0, 6 - std::min<std::size_t>(digits.size(), 6), '0');
    return log_.parent_path() / (log_.stem().string() + '.' + digits + log_.extension().string());
}

fs::path rotated_files::next_name() const {
    return name(files_.empty() ? 1 : files_.rbegin()->first + 1);
}

void rotated_files::keep_latest(std::size_t count) {
    for (; files_.size() > count; files_.erase(files_.begin()))
        fs::remove(files_.begin()->second);
}

void rotated_files::remove_unused() {
    std::error_code not_a_file;
    if (files_.empty() ||
        fs::file_size(files_.rbegin()->second, not_a_file) > empty_stream().size())
        return;
    fs::remove(files_.rbegin()->second);
    files_.erase(std::prev(files_.end()));
}

} // namespace aifv::detail
