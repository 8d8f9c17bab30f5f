#pragma once

#include <aifv/detail/requirements.hpp>
#ifdef AIFV_HAS_CXX20

#include <aifv/log_file.hpp>

#include <string_view>

namespace aifv {

struct rotation_params {
    /// Compressed bytes at which the file is rotated, before the next record. Zero means never.
    std::uint64_t max_size = 0;
    /// Rotated files to keep; the oldest are deleted, also when the log is opened. Zero means all.
    std::size_t max_files = 0;
    /// Without it, records are safe only after flush(), and take about half the space. Full blocks
    /// are then coded on a short-lived thread, and a later call reports its failure.
    bool flush_each_record = true;
    log_file_params file{};
};

namespace detail {
class log_writer;
}

/// A log_file that takes whole records and rotates by size: what the Boost.Log and spdlog sinks
/// write through. "app.log.aifv" is ended, renamed to "app.log.000001.aifv", and started anew;
/// higher numbers are later. For any number of threads and, after fork(), of processes.
///
/// Failures are aifv::error or std::bad_alloc, and cost only the record that failed. If rotation
/// fails, or the file was deleted or moved, the record is written and then aifv::error says so. An
/// error from write() says either "the record was written" or "the record was not written".
class AIFV_API rotating_log {
public:
    /// As log_file, but creates missing folders, and takes a device or pipe, which it never
    /// rotates.
    explicit rotating_log(const std::filesystem::path& path, rotation_params settings = {});
    rotating_log(rotating_log&&) noexcept;
    rotating_log& operator=(rotating_log&&) noexcept;
    /// Closes, and ignores any failure.
    ~rotating_log();

    /// Writes `record` and `ending` to the same file.
    void write(std::string_view record, std::string_view ending = {});
    /// Writes the start of a record. The file is not rotated until write() has ended that.
    /// While a shared log has other writers, even a flush leaves the start waiting for its end.
    void write_part(std::string_view text);
    void flush();
    /// As flush(), but also with params::ignore_flush.
    void force_flush();
    /// Ends the stream and lets go of the file, until the next record opens it again.
    void close();
    /// Ends the stream, and opens whatever has the name now, as a daemon does on SIGHUP. If that
    /// fails, records go on to the file that is open.
    void reopen();

private:
    std::unique_ptr<detail::log_writer> writer_;
};

} // namespace aifv

#endif
