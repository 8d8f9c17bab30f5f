#include <aifv/rotating_log.hpp>

#include "posix_file.hpp"

#include <algorithm>
#include <charconv>
#include <map>

namespace aifv {
namespace {

namespace fs = std::filesystem;

fs::path rotated_name(const fs::path& path, std::uint64_t number) {
    std::string digits = std::to_string(number);
    digits.insert(0, 6 - std::min<std::size_t>(digits.size(), 6), '0');
    return path.parent_path() / (path.stem().string() + '.' + digits + path.extension().string());
}

std::map<std::uint64_t, fs::path> rotated_files(const fs::path& path) {
    std::map<std::uint64_t, fs::path> found;
    const std::size_t prefix = path.stem().string().size() + 1;
    for (const fs::directory_entry& entry : fs::directory_iterator(path.parent_path())) {
        const std::string name = entry.path().filename().string();
        std::uint64_t number = 0;
        std::from_chars(name.data() + std::min(prefix, name.size()), name.data() + name.size(),
                        number);
        if (number != 0 && entry.path() == rotated_name(path, number))
            found.emplace(number, entry.path());
    }
    return found;
}

} // namespace

rotating_log::rotating_log(const fs::path& path, rotation_params settings)
    : path_(fs::absolute(path)), settings_(std::move(settings)),
      file_(std::make_unique<log_file>(path_, settings_.file)),
      has_records_(file_->size() > compress_bound(0)) {}

void rotating_log::write(std::string_view record, std::string_view ending) {
    if (file_ && has_records_ && settings_.max_size != 0 && file_->size() >= settings_.max_size)
        rotate();
    if (!file_)
        file_ = std::make_unique<log_file>(path_, settings_.file);
    has_records_ = true;
    *file_ << record << ending;
    if (settings_.flush_each_record)
        file_->flush();
    check();
}

void rotating_log::flush() {
    if (file_) {
        file_->flush();
        check();
    }
}

void rotating_log::check() {
    if (!*file_)
        std::exchange(file_, nullptr)->close(); // throws the cause
}

// The file is complete before its one rename, so a kill at any step leaves every rotated file
// whole.
void rotating_log::rotate() {
    std::exchange(file_, nullptr)->close();
    try {
        auto older = rotated_files(path_);
        fs::rename(path_, rotated_name(path_, older.empty() ? 1 : older.rbegin()->first + 1));
        for (; settings_.max_files != 0 && older.size() >= settings_.max_files;
             older.erase(older.begin()))
            fs::remove(older.begin()->second);
    } catch (const fs::filesystem_error& cause) {
        throw error(error_kind::sink_failed, 0, cause.what());
    }
}

} // namespace aifv
