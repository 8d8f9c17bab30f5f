#include "cli/replacement.hpp"

#include "cli/signals.hpp"

#include <array>
#include <cstdio>

namespace aifv::cli {

using detail::system_call;

namespace {

int rename_if_free(const char* from, const char* to) {
    const int result = ::renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE);
    if (result == 0 || (errno != EINVAL && errno != ENOSYS))
        return result;
    return ::link(from, to) == 0 ? ::unlink(from) : -1; // NFS lacks the flag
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

void replacement::commit(const struct stat& source, bool overwrite) {
    const int descriptor = file_.descriptor();
    mode_t mode = source.st_mode & 0777;
    // If the group cannot be kept, ours must not get rights that only the source's group had.
    if (::fchown(descriptor, source.st_uid, source.st_gid) != 0 &&
        ::fchown(descriptor, static_cast<uid_t>(-1), source.st_gid) != 0)
        mode &= ~mode_t{070} | (mode & 07) << 3;
    // Some file systems have no modes or times to set.
    const auto where_possible = [](int result) {
        return result != 0 && (errno == EPERM || errno == ENOTSUP) ? 0 : result;
    };
    const std::array times{source.st_atim, source.st_mtim};
    system_call([&] { return where_possible(::fchmod(descriptor, mode)); });
    system_call([&] { return where_possible(::futimens(descriptor, times.data())); });
    file_.sync();
    file_.close();
    system_call([&] {
        return (overwrite ? std::rename : rename_if_free)(temporary_.c_str(), target_.c_str());
    });
    committed_ = true;
    detail::sync_folder_of(target_);
}

bool is_unchanged(const std::filesystem::path& path, const struct stat& before) {
    struct stat now {};
    return ::stat(path.c_str(), &now) == 0 && now.st_dev == before.st_dev &&
           now.st_ino == before.st_ino && now.st_size == before.st_size &&
           same_time(now.st_mtim, before.st_mtim) && same_time(now.st_ctim, before.st_ctim);
}

} // namespace aifv::cli
