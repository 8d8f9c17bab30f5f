#pragma once

#include <aifv/rotating_log.hpp>

#include "logs/file_rights.hpp"
#include "logs/write/live_file.hpp"

namespace aifv::detail {

/// A log's name: opening the file that has it, and passing it on to the next file. Its calls throw
/// std::system_error, or aifv::error for a file that is not ours to append to.
class log_name {
public:
    /// What the name is to an open file.
    enum class standing : std::uint8_t {
        its_own,
        elsewhere, ///< It names another file, or none.
        /// It cannot be looked up, or means another place since chroot(). The open file must do.
        out_of_reach,
    };
    struct lookup {
        standing is;
        posix::file_facts file; ///< Of the open file, as it is now.
    };

    /// With `takes_any_file`, it creates missing folders, and opens a device or pipe too.
    log_name(const std::filesystem::path& path, rotation_params settings, bool takes_any_file);

    [[nodiscard]] const std::filesystem::path& path() const { return path_; }
    /// The same, or empty if the name is not to be trusted.
    [[nodiscard]] const std::filesystem::path& path_if(standing is) const;
    [[nodiscard]] lookup look_up(const live_file& live) const;
    [[nodiscard]] bool exists() const { return posix::facts_of(path_).has_value(); }

    struct opened {
        std::unique_ptr<live_file> file;
        bool was_empty;
    };
    /// Opens or creates the file, and joins its writers.
    opened open();
    /// During a turn on `live`: ends it, gives it its number, and returns the file that now has the
    /// name. If it throws, `live` can still be written to.
    std::unique_ptr<live_file> rotate(live_file& live);
    /// Deletes the rotated files beyond rotation_params::max_files.
    void remove_oldest() const;

    /// A file that is created later takes its rights and its number after this one.
    void remember(const live_file& live);
    void note_fork() { has_forked_ = true; }

private:
    [[nodiscard]] bool has_root_changed() const;
    [[nodiscard]] std::unique_ptr<live_file> adopt(posix::file file) const;
    [[nodiscard]] posix::file create(const std::filesystem::path& path) const;
    [[nodiscard]] posix::file open_or_create() const;
    void create_folders(const std::filesystem::path& folder) const;
    std::uint64_t next_number(bool must_list);

    std::filesystem::path path_;
    rotation_params settings_;
    bool takes_any_file_;
    writer_family family_;
    bool has_forked_ = false;
    std::optional<posix::file_facts> root_; ///< As it was when the name was last opened.
    std::optional<posix::file_rights> model_;
    lock_support locks_ = lock_support::unknown;
    bool has_listed_ = false;
    std::uint64_t least_number_ = 0;
};

} // namespace aifv::detail
