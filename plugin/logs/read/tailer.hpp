#pragma once

#include "logs/read/rotation_watch.hpp"

namespace aifv::detail {

/// Reads a regular file, and whatever is added to it, until other files have taken its place.
class tailer {
public:
    /// The file is not open if the log does not exist yet. All that it is given must outlive it.
    tailer(source_file& source, const slice& from, file_decoder& decoder, previewer& preview,
           rotation_watch& watch, const notifier& notify);

    /// An empty piece while there is nothing new, and nothing once it has successors.
    std::optional<text_piece> next();
    std::deque<file_part> take_successors() { return std::move(successors_); }

    [[nodiscard]] std::uint64_t position() const { return position_; }
    [[nodiscard]] bool has_text() const { return seen_.size != 0; }
    /// Whether what it has read is still in the file.
    [[nodiscard]] bool is_intact() const { return !is_truncated_; }

private:
    /// The size and hash of some data, however it was split.
    struct digest {
        std::uint64_t size = 0;
        std::uint64_t hash = 0; ///< Of the whole pages.
        std::string rest;

        void add(byte_view bytes);
        bool operator==(const digest&) const = default;
    };

    bool start();
    void decode_from_start();
    input_chunk read_more();
    byte_view read_new_text();
    byte_view new_part_of(byte_view text);
    void look_for_successors(followed_file::state is);
    void refresh_opening();
    void check_end();
    [[nodiscard]] std::string read_opening_marker() const;
    [[nodiscard]] bool is_repeating() const { return repeated_ && *repeated_ != seen_; }

    source_file& source_;
    slice from_;
    file_decoder& decoder_;
    previewer& preview_;
    rotation_watch& watch_;
    const notifier& notify_;

    std::optional<text_reader> reader_; ///< Once the file has shown what it is.
    data_format format_ = data_format::plain;
    std::string head_;
    std::optional<file_stamp> last_empty_;
    std::string opening_marker_; ///< The marker at which decoding began.
    std::string last_read_;      ///< The bytes just before the position.
    std::string opening_;
    std::uint64_t opening_position_ = 0; ///< At which that was last looked at.
    std::uint64_t position_;
    std::uint64_t text_before_; ///< Before the place where decoding began.
    digest seen_;
    std::optional<digest> repeated_;         ///< While the file is decoded again.
    std::optional<std::uint64_t> failed_at_; ///< The text before an error that has not come twice.
    bool is_disturbed_ = false;              ///< Bytes that it has read have changed.
    bool is_truncated_ = false;
    std::deque<file_part> successors_;
};

} // namespace aifv::detail
