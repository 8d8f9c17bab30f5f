#include "cli/replacement.hpp"

#include "cli/signals.hpp"
#include "logs/file_rights.hpp"

#include <array>
#include <cstdio>

#ifdef __linux__
#include <linux/limits.h>
#include <sys/xattr.h>
#endif

namespace aifv::cli {

using posix::system_call;

namespace {

void rename_if_free(const char* from, const char* to) {
    if (posix::rename_atomically(from, to, posix::rename_mode::no_replace))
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

/// The volume may refuse any of them.
void copy_attributes([[maybe_unused]] const posix::file& from,
                     [[maybe_unused]] const posix::file& to) {
#ifdef __linux__
    if (::flistxattr(from.descriptor(), nullptr, 0) <= 0)
        return;
    std::string names(XATTR_LIST_MAX, 0);
    std::string value(XATTR_SIZE_MAX, 0);
    names.resize(static_cast<std::size_t>(
        system_call([&] { return ::flistxattr(from.descriptor(), names.data(), names.size()); })));
    for (std::size_t at = 0; at < names.size(); at = names.find('\0', at) + 1) {
        const std::string_view name = &names[at];
        // The others, such as capabilities and signatures, speak of the old content.
        if (name != "security.selinux" && !name.starts_with("user."))
            continue;
        const ssize_t size =
            ::fgetxattr(from.descriptor(), name.data(), value.data(), value.size());
        if (size >= 0)
            ::fsetxattr(to.descriptor(), name.data(), value.data(), static_cast<std::size_t>(size),
                        0);
    }
#endif
}

} // namespace

replacement::replacement(std::filesystem::path target)
    : target_(std::move(target)), temporary_(posix::folder_of(target_) / ".aifv-XXXXXX") {
    remove_on_signal(temporary_.c_str());
    try {
        file_ = posix::file(system_call([&] { return ::mkostemp(temporary_.data(), O_CLOEXEC); }));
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

void replacement::commit(const posix::file& source, const struct stat& before, bool overwrite,
                         bool syncs) {
    copy_attributes(source, file_);
    if (!posix::file_rights(source).give_to(file_))
        throw std::runtime_error("its access list cannot be kept");
    const std::array times{before.st_atim, before.st_mtim};
    system_call(
        [&] { return posix::where_supported(::futimens(file_.descriptor(), times.data())); });
    give_name(overwrite, syncs);
}

void replacement::commit_new(mode_t mode, bool overwrite, bool syncs) {
    const mode_t mask = ::umask(0);
    ::umask(mask);
    system_call([&] { return posix::where_supported(::fchmod(file_.descriptor(), mode & ~mask)); });
    give_name(overwrite, syncs);
}

void replacement::give_name(bool overwrite, bool syncs) {
    if (syncs)
        file_.sync();
    file_.close();
    if (overwrite)
        system_call([&] { return std::rename(temporary_.c_str(), target_.c_str()); });
    else
        rename_if_free(temporary_.c_str(), target_.c_str());
    committed_ = true;
    if (syncs)
        posix::sync_folder_of(target_);
}

bool is_unchanged(const std::filesystem::path& path, const struct stat& before) {
    struct stat now {};
    return ::stat(path.c_str(), &now) == 0 && posix::is_same_file(now, before) &&
           now.st_size == before.st_size && same_time(now.st_mtim, before.st_mtim) &&
           same_time(now.st_ctim, before.st_ctim);
}

} // namespace aifv::cli
