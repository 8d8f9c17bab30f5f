#include "logs/write/log_name.hpp"

#include "logs/names.hpp"
#include "logs/write/rotated_files.hpp"

namespace aifv::detail {

namespace fs = std::filesystem;

log_name::log_name(const fs::path& path, rotation_params settings, bool takes_any_file)
    : path_(path.empty() ? path : fs::absolute(path)), settings_(std::move(settings)),
      takes_any_file_(takes_any_file),
      family_(settings_.file.shared ? writer_family::shared : new_writer_family()) {}

const fs::path& log_name::path_if(standing is) const {
    static const fs::path& none = *new fs::path; // logs may be static objects themselves
    return is == standing::out_of_reach ? none : path_;
}

bool log_name::has_root_changed() const {
    const std::optional<posix::file_facts> root = posix::facts_of("/");
    return root_ && root && !root->is_same_file(*root_);
}

log_name::lookup log_name::look_up(const live_file& live) const {
    if (!live.is_regular())
        return {standing::its_own, live.identity()};
    const std::optional<posix::file_facts> named = posix::facts_of(path_);
    if (named && named->is_same_file(live.identity()))
        return {standing::its_own, *named};
    const bool is_known = named || errno == ENOENT || errno == ENOTDIR;
    return {is_known && !has_root_changed() ? standing::elsewhere : standing::out_of_reach,
            live.file().facts()};
}

void log_name::remember(const live_file& live) {
    if (live.is_regular())
        model_.emplace(live.file());
    locks_ = live.is_regular() ? live.locks() : locks_;
    least_number_ = std::max(least_number_, live.number());
}

std::unique_ptr<live_file> log_name::adopt(posix::file file) const {
    const bool is_regular = file.facts().is_regular;
    auto live = std::make_unique<live_file>(std::move(file), settings_.file, family_,
                                            has_forked_ || (settings_.file.shared && is_regular)
                                                ? live_file::company::others
                                                : live_file::company::alone,
                                            locks_);
    if (has_forked_ && !is_regular)
        live->keep_whole();
    return live;
}

/// Fails if the name is taken.
posix::file log_name::create(const fs::path& path) const {
    posix::file created(path, O_RDWR | O_CREAT | O_EXCL | O_APPEND,
                        model_ ? model_->private_mode() : 0666);
    if (model_)
        model_->give_to(created);
    return created;
}

void log_name::create_folders(const fs::path& folder) const {
    if (folder.empty() || fs::exists(folder))
        return;
    create_folders(folder.parent_path());
    fs::create_directory(folder);
    if (settings_.file.fsync)
        posix::sync_folder_of(folder);
}

posix::file log_name::open_or_create() const {
    const std::optional<posix::file_facts> found = posix::facts_of(path_);
    if (found && !found->is_regular) {
        if (!takes_any_file_)
            throw error(error_kind::sink_failed, 0, path_.string() + " is not a regular file");
        return {path_, O_WRONLY | O_APPEND};
    }
    if (!found) {
        const fs::path target = link_target(path_);
        if (takes_any_file_ && !has_root_changed())
            create_folders(target.parent_path());
        try {
            return create(target);
        } catch (const std::system_error& failure) {
            if (failure.code().value() != EEXIST) // another writer was quicker
                throw;
        }
    }
    return {path_, O_RDWR | O_CREAT | O_APPEND};
}

/// During a turn. The live file carries its number along, so the folder is listed only once, and
/// when that has been lost. Otherwise each rotation would take longer than the one before.
std::uint64_t log_name::next_number(bool must_list) {
    const rotated_files older(path_);
    older.remove_if_unused(least_number_);
    if (must_list || !has_listed_)
        least_number_ = std::max(least_number_, older.find_latest() + 1);
    has_listed_ = true;
    return older.free_number(least_number_);
}

log_name::opened log_name::open() {
    for (int tries_left = 100;; --tries_left) {
        std::unique_ptr<live_file> live = adopt(open_or_create());
        const writer_locks::turn mine = live->take_turn();
        live->join();
        root_ = posix::facts_of("/");
        const lookup named = look_up(*live);
        if (named.is == standing::elsewhere && tries_left > 0) { // it has just been rotated away
            live->leave();
            continue;
        }
        const bool was_empty = named.file.size == 0;
        const auto number = [&] {
            try {
                return settings_.max_size == 0 ? least_number_ : next_number(was_empty);
            } catch (const std::system_error&) { // rotation will meet it again, and report it
                return least_number_;
            }
        };
        try {
            live->prepare(path_, was_empty && live->is_regular() ? number() : 0);
        } catch (const std::system_error& cause) {
            // A full disk refuses records, and not the log. The first commit mends it.
            const int code =
                cause.code().category() == std::generic_category() ? cause.code().value() : 0;
            if (code != ENOSPC && code != EDQUOT && code != EFBIG)
                throw;
        }
        if (settings_.file.fsync && live->is_regular()) {
            live->file().sync();
            posix::sync_folder_of(link_target(path_));
        }
        remember(*live);
        if (!was_empty && live->is_regular()) // to clear away what a crash in mid-rotation has left
            number();
        return {std::move(live), was_empty};
    }
}

/// The next file is made and joined under the name that the old one is to get, and the two swap
/// names. So the log's name never lacks a guarded file, and a kill leaves every file whole.
std::unique_ptr<live_file> log_name::rotate(live_file& live) {
    remember(live);
    const fs::path target = link_target(path_);
    const rotated_files older(path_);
    const std::uint64_t number = next_number(live.number() == 0);
    const fs::path rotated = older.name(number);
    std::unique_ptr<live_file> next;
    bool has_swapped = false;
    posix::file created = create(rotated);
    try {
        next = adopt(std::move(created));
        const writer_locks::turn mine = next->take_turn();
        next->join();
        next->prepare(rotated, older.free_number(number + 1));
        live.end_stream(live_file::ending::always, path_);
        has_swapped = posix::rename_atomically(target, rotated, posix::rename_mode::exchange);
        if (!has_swapped)
            fs::rename(target, rotated);
    } catch (...) {
        ::unlink(rotated.c_str());
        throw;
    }
    least_number_ = number + 1;
    if (!has_swapped)
        return open().file;
    if (settings_.file.fsync)
        posix::sync_folder_of(target);
    return next;
}

void log_name::remove_oldest() const {
    if (settings_.max_files != 0)
        rotated_files(path_).keep_latest(settings_.max_files);
}

} // namespace aifv::detail
