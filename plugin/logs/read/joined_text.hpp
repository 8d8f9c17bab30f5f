#pragma once

#include "logs/read/late_lines.hpp"
#include "logs/read/stretch.hpp"
#include "logs/read/tailer.hpp"

namespace aifv::detail {

/// The part of a log that a query's tail, range or share picks, from one file after another.
class joined_text {
public:
    /// The query must outlive it.
    joined_text(const log_query& query, notifier notify);

    void open(const std::filesystem::path& path);
    void open_descriptor(int descriptor);
    stretch_bounds open(log_input input);

    /// Moves on to the next file, or at first to the first. Returns false if there is none.
    bool next_file();
    /// Whether preview() works, which it does not for a pipe or a followed file.
    [[nodiscard]] bool can_look_ahead() const { return parts_.front().where && !is_followed(); }
    /// Whether the text now comes from beyond a log_input's stretch.
    [[nodiscard]] bool is_beyond_stretch() const { return has_stretch_ && parts_.size() == 1; }
    [[nodiscard]] bool is_at_last_file() const { return parts_.size() == 1; }
    /// For the current file, before its first piece.
    void skip_by(skip_rules skips);
    /// Nothing at the end of the file. An empty piece if it is followed and has nothing new.
    std::optional<text_piece> next();

    /// Calls visit(text) on the text of a file from its very start, while that returns true.
    /// `ahead` counts from the current file. Returns false if there is no such file.
    bool preview(std::size_t ahead, const std::function<bool(byte_view)>& visit);

    [[nodiscard]] const std::filesystem::path& path() const { return path_; }
    [[nodiscard]] std::uint64_t position() const;
    /// When the file was last changed, in seconds since 1970. For a pipe that is now.
    [[nodiscard]] std::int64_t file_time() const { return parts_.front().source.last_change(); }

private:
    void reset(const std::filesystem::path& path);
    void open_rotated(const std::filesystem::path& path);
    void select();
    void leave_file();
    bool enter(file_part& part);
    void check_unwanted(source_file& source);
    std::optional<text_piece> read();
    std::optional<text_piece> read_held(held_lines& held);
    byte_view take_late_lines();
    bool goes_on_after(const std::system_error& failure);
    file_decoder& decoder();
    [[nodiscard]] bool is_followed() const {
        return query_.follow && parts_.size() == 1 && parts_.front().where;
    }

    const log_query& query_;
    notifier notify_;
    previewer preview_;
    std::optional<file_decoder> decoder_;

    std::filesystem::path path_;
    std::deque<file_part> parts_; ///< From the current one on.
    bool is_selected_ = false;
    bool is_in_file_ = false;
    bool has_stretch_ = false; ///< Then it is read as one part, and what follows it as another.
    bool has_read_a_file_ = false;
    bool is_catching_up_ = false; ///< The files have been rotated while it was following.
    bool ends_line_ = true;
    std::uint64_t text_size_ = 0;
    std::uint64_t last_position_ = 0; ///< In the file before, until another has begun.

    std::optional<file_content> live_when_listed_;
    std::optional<skip_rules> skips_;
    std::optional<file_text> text_;
    std::optional<rotation_watch> watch_;
    std::optional<tailer> tailer_;
    std::optional<late_lines> late_;
};

} // namespace aifv::detail
