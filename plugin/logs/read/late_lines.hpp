#pragma once

#include "logs/read/file_text.hpp"

namespace aifv::detail {

/// Keeps an eye on the file that a tailer has left last. A program goes on writing there until it
/// learns of the rotation, and its workers do not all learn of it at once.
class late_lines {
public:
    /// `position` is how far the file has been read.
    late_lines(source_file left, std::uint64_t position)
        : source_(std::move(left)), position_(position), last_size_(position) {}

    /// What has been added since. It lasts until the next call. Throws std::system_error.
    byte_view take(previewer& preview);

private:
    void read_added(previewer& preview);

    source_file source_;
    std::uint64_t position_;
    std::uint64_t last_size_;
    std::string text_;
};

} // namespace aifv::detail
