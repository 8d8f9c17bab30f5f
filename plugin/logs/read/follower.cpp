// A file that is followed may change under us in two ways. A restarted writer mends its torn end,
// which changes no data; or it is truncated or rewritten. To tell them apart, the file is decoded
// again and compared, by a hash, with what has been seen. So no segment is ever skipped.

#include "logs/read/follower.hpp"

#include "query/foreign_formats.hpp"
#include "query/lines.hpp"

namespace aifv::detail {

void follower::digest::add(byte_view bytes) {
    constexpr std::size_t page_size = 4096;
    size += bytes.size();
    while (rest.size() + bytes.size() >= page_size) {
        const byte_view taken = bytes.first(page_size - rest.size());
        bytes = bytes.subspan(taken.size());
        hash = hash_bytes(rest.empty() ? taken : view_of(rest += text_of(taken)), hash);
        rest.clear();
    }
    rest += text_of(bytes);
}

follower::follower(start given, const params& settings, text_tools& tools, const notifier& notify)
    : settings_(settings), tools_(tools), notify_(notify), reads_plain_(given.reads_plain),
      watch_(std::move(given.name), given.file, given.baseline, notify),
      file_(std::move(given.file)), start_(given.from.position), skipped_(given.from.range.start) {
    if (!file_.is_open())
        notify_(weight::note, "does not exist yet; waiting for it");
    head_ = read_head();
    start_again();
}

byte_view follower::next() {
    for (;;) {
        const byte_view text = reader_ ? reader_->next().value_or(text_piece{}).text : byte_view{};
        if (const byte_view fresh = new_part_of(text); !fresh.empty())
            return fresh;
        if (text.empty() && !(std::exchange(has_paused_, false) ? step_at_end() : read_more()))
            return {};
    }
}

/// Leaves out what has been seen, and what comes before the start.
byte_view follower::new_part_of(byte_view text) {
    if (repeated_) {
        const std::size_t old = at_most(text.size(), seen_.size - repeated_->size);
        repeated_->add(text.first(old));
        text = text.subspan(old);
    }
    if (is_repeating())
        return {};
    repeated_.reset();
    const std::size_t unwanted = at_most(text.size(), skipped_ - std::min(skipped_, seen_.size));
    seen_.add(text);
    return text.subspan(unwanted);
}

bool follower::read_more() {
    constexpr std::size_t overlap = 64;
    if (!file_.is_open())
        return has_paused_ = true;
    tools_.input.clear();
    const std::span room(tools_.input.prepare(text_tools::input_size), text_tools::input_size);
    if (content_ == content::unknown) {
        const byte_view head =
            room.first(file_.read_at(0, std::as_writable_bytes(room.first(foreign_sample_size))));
        if (head.empty())
            return has_paused_ = true;
        content_ =
            reads_plain_ && !is_compressed(head, settings_) ? content::plain : content::compressed;
        start_again();
    }
    const byte_view bytes =
        room.first(file_.read_at(position_ - last_read_.size(), std::as_writable_bytes(room)));
    const bool is_intact = text_of(bytes).starts_with(last_read_) &&
                           (!bytes.empty() || file_.facts().size >= position_);
    if (!is_intact && (content_ == content::plain || read_head() != head_)) {
        start_anew();
    } else if (!is_intact) {
        start_again();
    } else {
        unread_ = bytes.subspan(last_read_.size());
        has_paused_ = unread_.empty();
        position_ += unread_.size();
        last_read_ = text_of(bytes.last(std::min(bytes.size(), overlap)));
    }
    return true;
}

/// A successor is taken only after the file has been read to its end once more.
bool follower::step_at_end() {
    if (is_repeating())
        start_anew();
    else if (next_.is_open())
        move_on();
    else
        return (next_ = watch_.successor_of(file_)).is_open();
    return true;
}

/// As much as any marker has. Mending leaves that alone. The start of a file needs no proof.
std::string follower::read_head() const {
    std::string head(start_ == 0 ? 0 : least_marker_size, 0);
    head.resize(file_.read_at(start_, std::as_writable_bytes(std::span(head))));
    return head;
}

void follower::start_again() {
    reader_.emplace(
        tools_.start(content_ != content::compressed, {start_, true}),
        [this] { return take_unread(); }, byte_range{}, settings_.max_output);
    repeated_ = digest{};
    position_ = start_;
    last_read_.clear();
}

void follower::start_at_top() {
    content_ = content::unknown;
    start_ = skipped_ = 0;
    head_.clear();
    seen_ = {};
    start_again();
}

void follower::start_anew() {
    notify_(weight::note, "file truncated");
    start_at_top();
}

void follower::move_on() {
    try {
        if (content_ == content::compressed)
            tools_.coder.next(unread_, then::finish);
    } catch (const error& failure) {
        if (failure.kind() != error_kind::truncated)
            throw;
        notify_(weight::note, "the old file has no end; what is added to it is not shown");
    }
    file_ = std::exchange(next_, posix::file());
    start_at_top();
}

} // namespace aifv::detail
