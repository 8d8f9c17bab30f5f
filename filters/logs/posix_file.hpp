#pragma once

#include <aifv/archive.hpp>

#include <algorithm>
#include <array>
#include <cerrno>
#include <filesystem>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <poll.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/syscall.h>
#endif

namespace aifv::detail {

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
class posix_file {
public:
    explicit posix_file(int descriptor = -1) : descriptor_(descriptor) {}
    posix_file(const std::filesystem::path& path, int flags, mode_t mode = 0666)
        : descriptor_(system_call(
              [&] { return ::open(path.c_str(), flags | O_CLOEXEC | O_NOCTTY, mode); })) {}
    posix_file(posix_file&& other) noexcept : descriptor_(std::exchange(other.descriptor_, -1)) {}
    posix_file& operator=(posix_file&& other) noexcept {
        std::swap(descriptor_, other.descriptor_);
        return *this;
    }
    ~posix_file() {
        if (descriptor_ >= 0)
            ::close(descriptor_);
    }

    [[nodiscard]] int descriptor() const { return descriptor_; }
    [[nodiscard]] bool is_open() const { return descriptor_ >= 0; }
    [[nodiscard]] posix_file duplicate() const { return duplicate_of(descriptor_); }
    static posix_file duplicate_of(int descriptor) {
        return posix_file(system_call([&] { return ::fcntl(descriptor, F_DUPFD_CLOEXEC, 0); }));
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

    [[nodiscard]] random_access_input random_access() const {
        return {static_cast<std::uint64_t>(status().st_size),
                [this](std::uint64_t offset, std::span<std::byte> out) {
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

    /// Returns false if another open file has the lock. On a volume without locks none can.
    [[nodiscard]] bool try_lock() const {
        return ::flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
    }
    /// Closing is not enough: the lock stays while any copy of the descriptor is open.
    void unlock() const { ::flock(descriptor_, LOCK_UN); }

    /// As far as the volume and our rights allow.
    void take_owner_and_mode(const struct stat& model) const {
        mode_t mode = model.st_mode & 0777;
        // If the group cannot be kept, ours must not get rights that only the model's group had.
        if (::fchown(descriptor_, model.st_uid, model.st_gid) != 0 &&
            ::fchown(descriptor_, static_cast<uid_t>(-1), model.st_gid) != 0 &&
            status().st_gid != model.st_gid)
            mode &= ~mode_t{070} | (mode & 07) << 3;
        system_call([&] { return where_supported(::fchmod(descriptor_, mode)); });
    }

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

inline std::filesystem::path folder_of(const std::filesystem::path& file) {
    return file.has_parent_path() ? file.parent_path() : ".";
}

/// Makes a file's name last through a power loss, where the folder can be opened and synced.
inline void sync_folder_of(const std::filesystem::path& file) {
    try {
        posix_file(folder_of(file), O_RDONLY | O_DIRECTORY).sync();
    } catch (const std::system_error& failure) {
        if (failure.code().value() != EACCES)
            throw;
    }
}

} // namespace aifv::detail
