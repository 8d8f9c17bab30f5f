#include "logs/read/late_lines.hpp"

#include "query/lines.hpp"

namespace aifv::detail {

byte_view late_lines::take(previewer& preview) {
    text_.clear();
    if (!source_.file.is_open())
        return {};
    const posix::file_facts now = source_.file.facts();
    if (now.size > position_ && std::exchange(last_size_, now.size) != now.size)
        read_added(preview);
    if (now.links == 0 && text_.empty()) // its room on the disk must not be held
        source_.file = {};
    return view_of(text_);
}

void late_lines::read_added(previewer& preview) {
    constexpr std::size_t most_at_once = std::size_t{64} << 20;
    source_.content.reset();
    const file_content now = source_.examine(preview.query());
    if (now.format == data_format::plain) {
        text_ = preview.take_sample(source_, {position_}, most_at_once).text;
        last_size_ = position_ + text_.size(); // so it comes back for more
        text_.resize(text_.rfind('\n') + 1);
        position_ += text_.size();
    } else if (has_entry_points(source_)) {
        // Its last segment is decoded as far as it went before, to learn where the new text starts.
        slice added{
            last_marker(source_.bytes(position_), 0, position_).value_or(found_marker{}).at};
        source_.content = {now.format, now.head, position_, position_, false, true};
        preview.read(source_, added,
                     [&](byte_view text) { return added.range.start += text.size(), true; });
        source_.content = now;
        text_ = preview.take_sample(source_, added, std::string::npos).text;
        position_ = now.settled_size;
    }
}

} // namespace aifv::detail
