#pragma once

#include "logs/posix_file.hpp"

#include <optional>

namespace aifv::detail {

/// A log's file, open for appending, and the lock that keeps other writers off it.
class live_file {
public:
    live_file() = default;

    /// Opens or creates it. A file that it creates gets the owner and mode of `model`, if given.
    static live_file open(const std::filesystem::path& path, const struct stat* model);
    /// Fails if the name is taken.
    static live_file create(const std::filesystem::path& path, const struct stat& model);

    [[nodiscard]] const posix_file& file() const { return file_; }
    /// As it was when it was opened.
    [[nodiscard]] const struct stat& identity() const { return identity_; }
    [[nodiscard]] bool is_regular() const { return S_ISREG(identity_.st_mode); }

    /// Returns false if anyone else has the lock. `path` is where the file may be found.
    bool try_lock(const std::filesystem::path& path);
    [[nodiscard]] bool is_locked() const { return is_locked_; }
    void unlock();
    /// In a forked child: the lock stays with the parent, and ends with it.
    void disown_lock();

    /// Gives the file a proper end. A crash at any step leaves a file that mends again. After a
    /// failed write, the next call only repeats that write.
    void mend(const std::filesystem::path& path);

    /// Also reports what only close(2) knows.
    void close();

private:
    explicit live_file(posix_file opened) : file_(std::move(opened)), identity_(file_.status()) {}

    posix_file file_;
    struct stat identity_ {};
    /// The file once more. A lock belongs to an open file, and children keep `file_` open.
    posix_file lock_;
    bool is_locked_ = false;
    std::optional<mend_plan> unfinished_;
};

} // namespace aifv::detail
