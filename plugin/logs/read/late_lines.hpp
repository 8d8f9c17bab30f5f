#pragma once

#include "logs/read/file_text.hpp"
#include "query/lines.hpp"

namespace aifv::detail {

/// Keeps an eye on the file that a follower has left last. A program goes on writing there until it
/// learns of the rotation, and its workers do not all learn of it at once.
class late_lines {
public:
    /// `position` is how far the file has been read.
    late_lines(source_file left, std::uint64_t position)
        : source_(std::move(left)), position_(position) {}

    /// Whole lines that have been added since. They last until the next call.
    byte_view take(previewer& preview) {
        constexpr std::size_t most_at_once = std::size_t{64} << 20;
        if (!source_.file.is_open())
            return {};
        const posix::file_facts now = source_.file.facts();
        text_.clear();
        if (now.size > position_ && std::exchange(last_size_, now.size) != now.size) {
            source_.content.reset();
            previewer::sample added = preview.take_sample(source_, {position_}, most_at_once);
            const file_content content = source_.content.value_or(file_content{.has_end = false});
            if (content.format == data_format::plain) {
                text_ = added.text.substr(0, added.text.rfind('\n') + 1);
                position_ += text_.size();
            } else if (content.format == data_format::ours && content.has_end && !added.fault) {
                text_ = std::move(added.text);
                position_ = content.size;
            }
        }
        if (now.links == 0) // its room on the disk must not be held
            source_.file = {};
        return view_of(text_);
    }

private:
    source_file source_;
    std::uint64_t position_;
    std::uint64_t last_size_ = 0;
    std::string text_;
};

} // namespace aifv::detail
