#pragma once

#include "cli/console.hpp"
#include "logs/posix_file.hpp"

namespace aifv::cli {

/// Keeps two writers from mixing their streams in one regular file. It waits for the lock that
/// log_file takes too, and says so. It also tells readers that the file is being written.
///
/// A lock belongs to an open file. The shell's may be shared with the other writer, and may outlive
/// us, so the file is opened anew. SMB lets only the open file that has the lock write.
class output_lock {
public:
    output_lock(const posix::file& output, console& messages);
    output_lock(const output_lock&) = delete;
    output_lock& operator=(const output_lock&) = delete;
    ~output_lock();

    /// What to write to in place of the output.
    [[nodiscard]] const posix::file* writable() const {
        return file_.is_open() ? &file_ : &output_;
    }
    /// Moves the output on past what has been written, for whoever shares it after us.
    void pass_place_on() const;
    /// Reports what only close(2) knows.
    void close();

private:
    void mark(const posix::file& written);
    void release();

    const posix::file& output_;
    bool appends_ = true;
    posix::file file_;
    posix::file only_marked_; ///< In its place, where another holds the lock for us.
    const posix::file* marked_ = nullptr;
};

} // namespace aifv::cli
