#pragma once

#include <aifv/archive.hpp>

#include <cerrno>
#include <filesystem>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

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

    void sync() const {
        system_call([&] { return ::fsync(descriptor_); });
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
        if (failure.code().value() != EACCES && failure.code().value() != EINVAL)
            throw;
    }
}

} // namespace aifv::detail
