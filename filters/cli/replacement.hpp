#pragma once

#include "logs/posix_file.hpp"

namespace aifv::cli {

/// An output file that gets its name only once it is complete. Until then it is
/// private, and an error or a signal removes it.
class replacement {
public:
    explicit replacement(std::filesystem::path target);
    replacement(const replacement&) = delete;
    replacement& operator=(const replacement&) = delete;
    ~replacement();

    [[nodiscard]] const posix::file& file() const { return file_; }

    /// Copies the source's owner, mode, times and extended attributes, and renames. Without
    /// `overwrite` it throws if the target has appeared meanwhile.
    void commit(const posix::file& source, const struct stat& before, bool overwrite, bool syncs);
    /// The same for a file that has no source. It gets `mode`, less the umask.
    void commit_new(mode_t mode, bool overwrite, bool syncs);

private:
    void give_name(bool overwrite, bool syncs);

    std::filesystem::path target_;
    std::string temporary_;
    posix::file file_;
    bool committed_ = false;
};

/// Whether `path` still is the file that `before` describes, with the same content.
bool is_unchanged(const std::filesystem::path& path, const struct stat& before);

} // namespace aifv::cli
