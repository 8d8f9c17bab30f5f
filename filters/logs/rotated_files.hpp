#pragma once

#include <cstdint>
#include <filesystem>
#include <map>

namespace aifv::detail {

/// The files that a log has been rotated to: "app.log.000001.aifv" for "app.log.aifv", and so on.
class rotated_files {
public:
    using by_number = std::map<std::uint64_t, std::filesystem::path>;

    /// Lists the log's folder.
    explicit rotated_files(std::filesystem::path log);

    [[nodiscard]] const by_number& all() const { return files_; }
    [[nodiscard]] std::filesystem::path next_name() const;

    /// Deletes the oldest, until `count` are left.
    void keep_latest(std::size_t count);

    /// Deletes the file without records that a crash in mid-rotation leaves.
    void remove_unused();

private:
    [[nodiscard]] std::filesystem::path name(std::uint64_t number) const;

    std::filesystem::path log_;
    by_number files_;
};

} // namespace aifv::detail
