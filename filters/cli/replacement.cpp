#include "cli/replacement.hpp"

#include "cli/signals.hpp"

#include <array>
#include <cstdio>

namespace aifv::cli {

using detail::system_call;

namespace {

void rename_if_free(const char* from, const char* to) {
    if (detail::rename_atomically(from, to, detail::rename_mode::no_replace))
        return;
    if (::link(from, to) == 0) { // NFS has no such rename
        ::unlink(from);
        return;
    }
    // Some volumes have no links either. Looking first leaves a moment in which to be wrong.
    struct stat found {};
    if (errno == EEXIST || ::lstat(to, &found) == 0)
        throw std::system_error(EEXIST, std::generic_category());
    system_call([&] { return std::rename(from, to); });
}

bool same_time(const timespec& left, const timespec& right) {
    return left.tv_sec == right.tv_sec && left.tv_nsec == right.tv_nsec;
}

} // namespace

replacement::replacement(std::filesystem::path target)
    : target_(std::move(target)), temporary_(detail::folder_of(target_) / ".aifv-XXXXXX") {
    remove_on_signal(temporary_.c_str());
    try {
        file_ = detail::posix_file(
            system_call([&] { return ::mkostemp(temporary_.data(), O_CLOEXEC); }));
    } catch (...) {
        remove_on_signal(nullptr);
        throw;
    }
}

replacement::~replacement() {
    if (!committed_)
        ::unlink(temporary_.c_str());
    remove_on_signal(nullptr);
}

void replacement::commit(const struct stat& source, bool overwrite, bool syncs) {
    file_.take_owner_and_mode(source);
    const std::array times{source.st_atim, source.st_mtim};
    system_call(
        [&] { return detail::where_supported(::futimens(file_.descriptor(), times.data())); });
    if (syncs)
        file_.sync();
    file_.close();
    if (overwrite)
        system_call([&] { return std::rename(temporary_.c_str(), target_.c_str()); });
    else
        rename_if_free(temporary_.c_str(), target_.c_str());
    committed_ = true;
    if (syncs)
        detail::sync_folder_of(target_);
}

bool is_unchanged(const std::filesystem::path& path, const struct stat& before) {
    struct stat now {};
    return ::stat(path.c_str(), &now) == 0 && detail::is_same_file(now, before) &&
           now.st_size == before.st_size && same_time(now.st_mtim, before.st_mtim) &&
           same_time(now.st_ctim, before.st_ctim);
}

} // namespace aifv::cli
