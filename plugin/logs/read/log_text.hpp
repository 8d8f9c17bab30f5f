#pragma once

#include "logs/read/follower.hpp"
#include "logs/read/log_parts.hpp"
#include "logs/read/stretch.hpp"

namespace aifv::detail {

/// The part of a log that a query's tail, range or share picks, from one file after another.
class log_text {
public:
    /// All that it is given must outlive it.
    log_text(const log_query& query, notifier notify);

    void open(const std::filesystem::path& path);
    void open(posix::file file);
    stretch_bounds open(log_input input);

    /// Moves on to the next file, or at first to the first. Returns false if there is none.
    bool next_file();
    /// Whether preview() works, which it does not for a pipe or a followed file.
    [[nodiscard]] bool can_look_ahead() const { return source_ == source::part; }
    /// Whether the text now comes from beyond a log_input's stretch.
    [[nodiscard]] bool is_beyond_stretch() const { return has_stretch_ && files_.size() == 1; }

    /// Starts reading the file.
    void start(std::optional<skip_rules> skips);
    /// Nothing at the end of the file. An empty piece if it is followed and has nothing new.
    std::optional<text_piece> next();

    /// Calls visit(text) on the text of a file from its very start, while that returns true.
    /// `ahead` counts from the current file. Returns false if there is no such file. Not after
    /// start().
    bool preview(std::size_t ahead, const std::function<bool(byte_view)>& visit);

    [[nodiscard]] const std::filesystem::path& path() const { return path_; }
    [[nodiscard]] std::uint64_t position() const;
    /// When the file was last changed, in seconds since 1970. For a pipe that is now.
    [[nodiscard]] std::int64_t file_time() const;

private:
    enum class source : std::uint8_t { none, part, pipe, followed };

    void reset();
    text_tools& tools();
    std::optional<text_piece> last_lines_of_pipe();

    const log_query& query_;
    notifier notify_;
    params settings_; ///< Without params::match.
    std::optional<text_tools> tools_;

    std::filesystem::path name_;
    std::filesystem::path path_;
    rotation_baseline baseline_; ///< Only for following.
    std::deque<log_part> files_; ///< The first is the current one, unless source_ is none.
    std::optional<std::deque<std::optional<slice>>> parts_;
    source source_ = source::none;
    bool is_first_ = true;
    std::uint64_t last_number_ = 0;
    std::optional<file_text> text_;
    std::optional<follower> follower_;
    byte_buffer tail_;
    std::exception_ptr tail_failure_;
    bool has_tail_ = false;
    bool has_stretch_ = false; ///< Then it is read as one file, and what follows it as another.
};

} // namespace aifv::detail
