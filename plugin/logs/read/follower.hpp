#pragma once

#include "logs/read/file_text.hpp"
#include "logs/read/rotation_watch.hpp"

#include <string>

namespace aifv::detail {

/// Reads a regular file, then whatever is added to it, and then the files that take its name.
class follower {
public:
    struct start {
        std::filesystem::path name; ///< Empty for a file that has none.
        posix::file file;           ///< Not open if the log does not exist yet.
        rotation_baseline baseline{};
        slice from{};
        bool reads_plain = true;
    };
    /// The settings and the tools must outlive it.
    follower(start given, const params& settings, text_tools& tools, const notifier& notify);

    /// The next text, which lasts until the next call. Empty if there is none yet.
    byte_view next();
    [[nodiscard]] const posix::file& file() const { return file_; }
    [[nodiscard]] std::uint64_t position() const { return position_; }

private:
    /// The size and hash of some data, however it was split.
    struct digest {
        std::uint64_t size = 0;
        std::uint64_t hash = 0; ///< Of the whole pages.
        std::string rest;

        void add(byte_view bytes);
        bool operator==(const digest&) const = default;
    };
    enum class content : std::uint8_t { unknown, plain, compressed };

    /// Returns false if there is nothing to do until the file changes.
    bool read_more();
    input_chunk take_unread() {
        return {std::exchange(unread_, {}), has_paused_ ? then::flush : then::more};
    }
    bool step_at_end();
    byte_view new_part_of(byte_view text);
    [[nodiscard]] std::string read_head() const;
    [[nodiscard]] bool is_repeating() const { return repeated_ && *repeated_ != seen_; }
    void start_again();
    void start_at_top();
    void start_anew();
    void move_on();

    const params& settings_;
    text_tools& tools_;
    notifier notify_;
    bool reads_plain_;
    rotation_watch watch_;
    posix::file file_;
    posix::file next_;
    content content_ = content::unknown;
    std::uint64_t start_;   ///< Of the marker where decoding began.
    std::uint64_t skipped_; ///< The text from there that is not wanted.
    std::string head_;
    std::uint64_t position_ = 0;
    std::string last_read_;
    byte_view unread_;
    std::optional<text_reader> reader_;
    bool has_paused_ = false; ///< The last read has met the end of the file.
    digest seen_;
    std::optional<digest> repeated_; ///< While the file is decoded again.
};

} // namespace aifv::detail
