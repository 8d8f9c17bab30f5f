#pragma once

#include <aifv/log_file.hpp>

#include <string_view>

namespace aifv {

struct rotation_params {
    /// Compressed bytes at which the file is rotated, before the next record. Zero means never.
    std::uint64_t max_size = 0;
    /// Rotated files to keep; the oldest are deleted. Zero means all.
    std::size_t max_files = 0;
    /// Without it, records are safe only after flush(), and take about half the space.
    bool flush_each_record = true;
    log_file_params file{};
};

/// A log_file that takes whole records and rotates by size: what the Boost.Log and spdlog sinks
/// write through. "app.log.aifv" is ended, renamed to "app.log.000001.aifv", and started anew;
/// higher numbers are later. For one thread at a time. Failures are aifv::error; after one, the
/// next record reopens and mends the file.
class AIFV_API rotating_log {
public:
    explicit rotating_log(const std::filesystem::path& path, rotation_params settings = {});

    /// Writes `record` and `ending` to the same file.
    void write(std::string_view record, std::string_view ending = {});
    void flush();

private:
    void rotate();
    void check();

    std::filesystem::path path_;
    rotation_params settings_;
    std::unique_ptr<log_file> file_;
    bool has_records_ = false;
};

} // namespace aifv
