#pragma once

#include <aifv/detail/requirements.hpp>
#ifdef AIFV_HAS_CXX20

#include <aifv/error.hpp>
#include <aifv/params.hpp>

#include <exception>
#include <filesystem>
#include <memory>
#include <ostream>

namespace aifv {

struct log_file_params {
    params compression{};
    /// Makes each flush wait for the disk, so that its lines survive a power loss too.
    bool fsync = false;
    /// Lets other processes, related or not, write to the log at the same time, if they set it too.
    /// Each record, or for a log_file each flush, stays whole.
    bool shared = false;
};

/// Appends to a compressed log. Once a flush has succeeded, all that was written before it is in
/// the file, whatever happens to the process. Like any stream, it is for one thread at a time.
/// After fork(), every process may use and close its copy.
///
/// A failure sets badbit and drops what has not reached the file. After clear(), logging resumes.
/// A call that succeeds leaves errno as it was.
class AIFV_API log_file : public std::ostream {
public:
    /// Creates the file, or opens it and mends an end that a crash left torn. If mending must cut
    /// off more than a crash leaves, those bytes go to a new file, `path` + ".damaged-" + 6
    /// letters.
    ///
    /// Throws aifv::error: not_aifv or unsupported_version for a file that is not ours to append
    /// to, and sink_failed if it cannot be opened or has another writer.
    explicit log_file(const std::filesystem::path& path, const log_file_params& settings = {});
    log_file(const log_file&) = delete;
    log_file& operator=(const log_file&) = delete;
    /// Closes, and ignores any failure.
    ~log_file() override;

    /// As flush(), but also with params::ignore_flush, under which flush() makes nothing safe.
    log_file& force_flush();

    /// Ends the stream and lets go of the file. Throws aifv::error if any write has failed.
    void close();

    /// The file's size, in compressed bytes.
    [[nodiscard]] std::uint64_t size() const;

    /// Why badbit was last set, or null. Also tells, without badbit, that the file had to be
    /// created or mended anew because something else deleted or changed it.
    [[nodiscard]] std::exception_ptr failure() const;

private:
    class buffer;
    std::unique_ptr<buffer> buffer_;
};

} // namespace aifv

#endif
