#pragma once

#include "logs/file_number.hpp"

#include <set>

namespace aifv::detail {

/// The files that our writer has rotated a log to. Its calls throw std::system_error.
class rotated_files {
public:
    explicit rotated_files(const std::filesystem::path& log);

    [[nodiscard]] std::filesystem::path name(std::uint64_t number) const;
    /// The first number from `least` on whose name is not taken.
    [[nodiscard]] std::uint64_t free_number(std::uint64_t least) const;
    /// Deletes the file with this number if it has no records, as after a crash in mid-rotation.
    void remove_if_unused(std::uint64_t number) const;

    // These two list the folder.
    /// The highest number of a file with records, or zero. It deletes a later one without.
    [[nodiscard]] std::uint64_t find_latest() const;
    /// Deletes the oldest, until `count` are left.
    void keep_latest(std::size_t count) const;

private:
    [[nodiscard]] std::optional<file_start> start_of(std::uint64_t number) const;
    /// The oldest first.
    [[nodiscard]] std::set<std::uint64_t> list() const;

    std::filesystem::path log_;
};

} // namespace aifv::detail
