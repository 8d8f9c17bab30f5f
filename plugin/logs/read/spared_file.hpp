#pragma once

#include "logs/posix_file.hpp"

namespace aifv::detail {

/// A reader's descriptor. A process loses its lockf(3) locks on a file when it closes any
/// descriptor of that file. So while it has one, the descriptor is put by instead, and serves the
/// next reader of that file. A later reader closes it once the locks have gone.
class spared_file : public posix::file {
public:
    spared_file() = default;
    spared_file(spared_file&&) noexcept = default;
    spared_file& operator=(spared_file&& other) noexcept {
        std::swap(is_duplicate_, other.is_duplicate_); // as the descriptors are
        posix::file::operator=(std::move(other));
        return *this;
    }
    ~spared_file();

    /// Both throw std::system_error.
    static spared_file open(const std::filesystem::path& path, int flags);
    static spared_file copy_of(int descriptor);

private:
    spared_file(posix::file opened, bool is_duplicate)
        : posix::file(std::move(opened)), is_duplicate_(is_duplicate) {}

    bool is_duplicate_ = false;
};

} // namespace aifv::detail
