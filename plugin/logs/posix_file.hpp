#pragma once

#include <aifv/archive.hpp>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <optional>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <poll.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <sys/vfs.h>
#endif

namespace aifv::posix {

/// Returns the result of a system call, repeated if a signal cut it short. Throws on failure.
template <class Call>
auto system_call(Call call) {
    for (;;) {
        const auto result = call();
        if (result >= 0)
            return result;
        if (errno != EINTR)
            throw std::system_error(errno, std::generic_category());
    }
}

/// Makes a success of the answers that volumes give for a feature that they lack.
inline int where_supported(int result) {
    constexpr std::array lacking{ENOSYS, ENOTSUP, EOPNOTSUPP, EINVAL, EPERM, EACCES};
    return result < 0 && std::ranges::find(lacking, errno) != lacking.end() ? 0 : result;
}

inline bool is_same_file(const struct stat& left, const struct stat& right) {
    return left.st_dev == right.st_dev && left.st_ino == right.st_ino;
}

/// What a writer needs to know of a file before each commit.
struct file_facts {
    std::uint64_t device = 0;
    std::uint64_t inode = 0;
    std::uint64_t size = 0;
    std::uint64_t links = 0;
    bool is_regular = false;

    [[nodiscard]] bool is_same_file(const file_facts& other) const {
        return device == other.device && inode == other.inode;
    }
};

/// The facts about `path`, or about the open file if that is null. On failure it returns nothing,
/// and sets errno.
inline std::optional<file_facts> facts_of(int descriptor, const char* path) {
#ifdef STATX_INO
    // Asking for the times would make Linux keep them exactly, which slows the next write.
    struct statx few {};
    if (::statx(descriptor, path != nullptr ? path : "", path != nullptr ? 0 : AT_EMPTY_PATH,
                STATX_TYPE | STATX_INO | STATX_SIZE | STATX_NLINK, &few) == 0)
        return file_facts{makedev(few.stx_dev_major, few.stx_dev_minor), few.stx_ino, few.stx_size,
                          few.stx_nlink, S_ISREG(few.stx_mode)};
#endif
    struct stat all {};
    if ((path != nullptr ? ::stat(path, &all) : ::fstat(descriptor, &all)) != 0)
        return std::nullopt;
    return file_facts{all.st_dev, all.st_ino, static_cast<std::uint64_t>(all.st_size), all.st_nlink,
                      S_ISREG(all.st_mode)};
}

inline std::optional<file_facts> facts_of(const std::filesystem::path& path) {
    return facts_of(AT_FDCWD, path.c_str());
}

#ifdef __linux__
/// Whether the file is on NFS or SMB.
inline bool is_on_network(int descriptor) {
    constexpr std::array<std::uint32_t, 3> nfs_cifs_smb2{0x6969, 0xFF534D42, 0xFE534D42};
    struct statfs volume {};
    return ::fstatfs(descriptor, &volume) == 0 &&
           std::ranges::count(nfs_cifs_smb2, static_cast<std::uint32_t>(volume.f_type)) != 0;
}
#endif

/// What Linux's renameat2 can do, by the values of its flags.
enum class rename_mode : std::uint8_t { no_replace = 1, exchange = 2 };

/// Returns false if the system or the volume cannot rename that way.
inline bool rename_atomically([[maybe_unused]] const std::filesystem::path& from,
                              [[maybe_unused]] const std::filesystem::path& to,
                              [[maybe_unused]] rename_mode mode) {
#ifdef SYS_renameat2
    if (::syscall(SYS_renameat2, AT_FDCWD, from.c_str(), AT_FDCWD, to.c_str(),
                  static_cast<unsigned>(mode)) == 0)
        return true;
    if (where_supported(-1) != 0)
        throw std::system_error(errno, std::generic_category());
#endif
    return false;
}

/// An owned file descriptor. Failures are std::system_error.
class file {
public:
    explicit file(int descriptor = -1) : descriptor_(descriptor) {}
    file(const std::filesystem::path& path, int flags, mode_t mode = 0666)
        : descriptor_(system_call(
              [&] { return ::open(path.c_str(), flags | O_CLOEXEC | O_NOCTTY, mode); })) {}
    file(file&& other) noexcept : descriptor_(std::exchange(other.descriptor_, -1)) {}
    file& operator=(file&& other) noexcept {
        std::swap(descriptor_, other.descriptor_);
        return *this;
    }
    ~file() {
        if (descriptor_ >= 0)
            ::close(descriptor_);
    }

    [[nodiscard]] int descriptor() const { return descriptor_; }
    [[nodiscard]] bool is_open() const { return descriptor_ >= 0; }
    /// Lets go of the descriptor without closing it.
    void release() { descriptor_ = -1; }
    [[nodiscard]] file duplicate() const { return duplicate_of(descriptor_); }
    static file duplicate_of(int descriptor) {
        return file(system_call([&] { return ::fcntl(descriptor, F_DUPFD_CLOEXEC, 0); }));
    }

    /// The same file with a place and locks of its own, or one that is not open. `path` is tried
    /// where there is no /proc.
    [[nodiscard]] file open_again(const std::filesystem::path& path, int flags) const {
        std::array<char, 32> own_name{};
        std::snprintf(own_name.data(), own_name.size(), "/proc/self/fd/%d", descriptor_);
        for (const char* const name : {static_cast<const char*>(own_name.data()), path.c_str()}) {
            file again(::open(name, flags | O_CLOEXEC | O_NOCTTY | O_NONBLOCK));
            const auto own = facts_of(descriptor_, nullptr);
            const auto other = facts_of(again.descriptor_, nullptr);
            if (again.is_open() && own && other && own->is_same_file(*other))
                return again;
        }
        return file();
    }

    /// Keeps its descriptor's number, but refers to the other's open file from now on.
    void become(file other) const {
        system_call([&] { return ::dup2(other.descriptor_, descriptor_); });
        ::fcntl(descriptor_, F_SETFD, FD_CLOEXEC);
    }

    [[nodiscard]] file_facts facts() const {
        if (const std::optional<file_facts> found = facts_of(descriptor_, nullptr))
            return *found;
        throw std::system_error(errno, std::generic_category());
    }

    [[nodiscard]] struct stat status() const {
        struct stat found {};
        system_call([&] { return ::fstat(descriptor_, &found); });
        return found;
    }

    /// Waits for some bytes. Returns zero only at the end.
    [[nodiscard]] std::size_t read(std::span<char> out) const {
        return transfer(POLLIN, [&] { return ::read(descriptor_, out.data(), out.size()); });
    }

    /// Returns less than asked only at the end.
    [[nodiscard]] std::size_t read_at(std::uint64_t offset, std::span<std::byte> out) const {
        std::size_t done = 0;
        for (std::size_t got = 1; got != 0 && done < out.size(); done += got)
            got = transfer(POLLIN, [&] {
                return ::pread(descriptor_, &out[done], out.size() - done,
                               static_cast<off_t>(offset + done));
            });
        return done;
    }

    [[nodiscard]] random_access_input random_access() const { return random_access(facts().size); }
    [[nodiscard]] random_access_input random_access(std::uint64_t size) const {
        return {size, [this](std::uint64_t offset, std::span<std::byte> out) {
                    if (read_at(offset, out) != out.size())
                        throw error(error_kind::truncated, offset,
                                    "the file shrank while it was read");
                }};
    }

    void write(std::span<const std::byte> bytes) const {
        while (!bytes.empty())
            bytes = bytes.subspan(transfer(
                POLLOUT, [&] { return ::write(descriptor_, bytes.data(), bytes.size()); }));
    }

    void truncate(std::uint64_t size) const {
        system_call([&] { return ::ftruncate(descriptor_, static_cast<off_t>(size)); });
    }

    void sync() const {
        system_call([&] { return where_supported(::fsync(descriptor_)); });
    }

    void sync_data() const {
        system_call([&] { return where_supported(::fdatasync(descriptor_)); });
    }

    /// Returns false if another open file has the lock. On a volume without locks none can.
    [[nodiscard]] bool try_lock() const {
        return ::flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
    }
    /// Closing is not enough: the lock stays while any copy of the descriptor is open.
    void unlock() const { ::flock(descriptor_, LOCK_UN); }

    /// Some file systems report a failed write only here.
    void close() {
        if (::close(std::exchange(descriptor_, -1)) != 0 && errno != EINTR)
            throw std::system_error(errno, std::generic_category());
    }

private:
    /// A descriptor that was handed to us may be non-blocking.
    template <class Call>
    std::size_t transfer(short readiness, Call call) const {
        return static_cast<std::size_t>(system_call([&] {
            ssize_t result = call();
            for (pollfd ready{descriptor_, readiness, 0}; result < 0 && errno == EAGAIN;
                 result = call())
                ::poll(&ready, 1, -1);
            return result;
        }));
    }

    int descriptor_;
};

inline std::filesystem::path folder_of(const std::filesystem::path& name) {
    return name.has_parent_path() ? name.parent_path() : ".";
}

/// Makes a file's name last through a power loss, where the folder can be opened and synced.
inline void sync_folder_of(const std::filesystem::path& name) {
    try {
        file(folder_of(name), O_RDONLY | O_DIRECTORY).sync();
    } catch (const std::system_error& failure) {
        if (failure.code().value() != EACCES)
            throw;
    }
}

} // namespace aifv::posix
