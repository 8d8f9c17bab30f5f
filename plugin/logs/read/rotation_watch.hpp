#pragma once

#include "logs/read/file_order.hpp"
#include "logs/read/known_files.hpp"
#include "logs/read/selection.hpp"

namespace aifv::detail {

/// The file that is being followed, and how it stands.
struct followed_file {
    enum class state : std::uint8_t {
        unread,    ///< Whatever has been copied away from it since the last look comes first.
        renamed,   ///< Or deleted, or not there yet.
        truncated, ///< What had not been read is in a copy, if anywhere.
    };

    source_file& source;
    state is;
    std::string opening;      ///< Before any truncation.
    std::uint64_t unread = 0; ///< Where that starts in its text.
};

/// Tells a tailer which files it has not read yet.
class rotation_watch {
public:
    /// `name` is empty for a file that has none. The rest must outlive it.
    rotation_watch(std::filesystem::path name, previewer& preview, const notifier& notify)
        : name_(std::move(name)), preview_(preview), notify_(notify), known_(preview) {}

    [[nodiscard]] const std::filesystem::path& name() const { return name_; }

    /// As open_history(), but a folder that cannot be listed has no rotated files.
    [[nodiscard]] history look(history_scope scope) const;
    /// These files will not count as new.
    void remember(history& found);

    /// What to read in place of this file, with the one to follow last. Empty while there is
    /// nothing, or something that cannot be opened yet.
    std::deque<file_part> successors_of(const followed_file& current);

private:
    using clock = std::chrono::steady_clock;

    bool has_changed_since_last_look();
    void drop_copies_of_live(history& found);
    bool is_among(const source_file& source, const std::string& opening,
                  std::vector<rotated_file>& files);
    void tell_of_move(const followed_file& current, bool has_numbers, bool is_behind) const;
    std::deque<file_part> find_successors(followed_file current);
    std::optional<rotated_file> take_copy(const followed_file& current, std::uint64_t number,
                                          std::vector<rotated_file>& files);

    std::filesystem::path name_;
    previewer& preview_;
    const notifier& notify_;
    known_files known_;
    std::uint64_t next_number_ = 1; ///< The least of our writer's that it has not been through.
    std::optional<std::array<file_stamp, 2>>
        last_seen_; ///< The folder, and the file with the name.
    clock::time_point next_look_;
    std::optional<clock::time_point> failing_since_;
};

/// One part for each file, which knows how many of our writer's are missing before it. Without
/// `due`, the number of the first, any may be the first.
std::deque<file_part> as_parts(std::deque<source_file> files, std::optional<std::uint64_t> due);

} // namespace aifv::detail
