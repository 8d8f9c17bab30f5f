#pragma once

#include "logs/posix_file.hpp"

#ifdef __linux__
#include <sys/xattr.h>
#endif

namespace aifv::posix {

/// Who may do what with a file, to be given to the one that takes its place. Nobody gains a right
/// by that, whatever the volume and our own rights let it keep.
class file_rights {
public:
    explicit file_rights(const file& model) : status_(model.status()) {
#ifdef __linux__
        const auto read = [&] {
            return ::fgetxattr(model.descriptor(), access_list_name, access_list_.data(),
                               access_list_.size());
        };
        ssize_t size = read(); // with no room, it tells how much it needs
        if (size > 0) {
            access_list_.resize(static_cast<std::size_t>(size));
            size = read();
        }
        access_list_.resize(static_cast<std::size_t>(std::max<ssize_t>(size, 0)));
        has_access_list_ = size > 0 || (size < 0 && errno != ENODATA && where_supported(-1) != 0);
#endif
    }

    /// What to create the new file with, so that it is private until give_to().
    [[nodiscard]] mode_t private_mode() const {
        return status_.st_mode & 0600;
    }

    /// A file that cannot have the access list, or the group that goes with it, is its owner's
    /// alone. Returns false if it is the list that was refused.
    bool give_to(const file& heir) const {
        const int to = heir.descriptor();
        const bool keeps_group = ::fchown(to, status_.st_uid, status_.st_gid) == 0 ||
                                 ::fchown(to, static_cast<uid_t>(-1), status_.st_gid) == 0 ||
                                 heir.status().st_gid == status_.st_gid;
        mode_t mode = status_.st_mode & 0777;
        // Another group parts users in another way, so both sides get only what both had.
        if (const mode_t both = mode & mode >> 3 & 07; !keeps_group)
            mode = (mode & 0700) | both << 3 | both;
        // With a list, the group's bits are the most that it grants. Without, they are the group's.
        const bool keeps_list = (keeps_group || !has_access_list_) && give_access_list(to);
        system_call([&] { return where_supported(::fchmod(to, keeps_list ? mode : mode & 0700)); });
        return keeps_list || !keeps_group;
    }

private:
    static constexpr const char* access_list_name = "system.posix_acl_access";

    /// Also takes away the one that the folder may have given.
    [[nodiscard]] bool give_access_list([[maybe_unused]] int to) const {
#ifdef __linux__
        if (has_access_list_)
            return !access_list_.empty() && ::fsetxattr(to, access_list_name, access_list_.data(),
                                                        access_list_.size(), 0) == 0;
        return ::fgetxattr(to, access_list_name, nullptr, 0) <= 0 ||
               ::fremovexattr(to, access_list_name) == 0;
#else
        return true;
#endif
    }

    struct stat status_;
    std::string access_list_;
    bool has_access_list_ = false; ///< Or it may have one that cannot be read.
};

} // namespace aifv::posix
