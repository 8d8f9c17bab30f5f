// A file that is followed may change under us in two ways. A writer mends its torn end, which
// changes no text; or it is truncated or rewritten. To tell them apart, the file is decoded again
// and compared, by a hash, with what has been seen. So no segment is ever skipped.

#include "logs/read/tailer.hpp"

#include "foreign/formats.hpp"
#include "logs/read/file_kind.hpp"
#include "logs/writer_locks.hpp"
#include "query/lines.hpp"
#include "stream/decode/output_limit.hpp"
#include "stream/seek/stream_layout.hpp"
#include "support/spans.hpp"

namespace aifv::detail {
namespace {

using state = followed_file::state;

std::string read_string(const posix::file& file, std::uint64_t offset, std::size_t size) {
    std::string bytes(size, 0);
    bytes.resize(file.read_at(offset, std::as_writable_bytes(std::span(bytes))));
    return bytes;
}

/// Each read takes in so many bytes of the last one, to see that they are still there.
constexpr std::size_t reread_size = 64;

} // namespace

void tailer::digest::add(byte_view bytes) {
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

tailer::tailer(source_file& source, const slice& from, file_decoder& decoder, previewer& preview,
               rotation_watch& watch, const notifier& notify)
    : source_(source), from_(from), decoder_(decoder), preview_(preview), watch_(watch),
      notify_(notify), position_(from.position), text_before_(from.position) {
    if (from.position != 0 && source.content.value().format == data_format::ours) {

        const std::optional<found_marker> start = first_marker(
            source.bytes(source.content->settled_size), from.position, from.position + 1);
        const random_access_input before = source.bytes(start ? start->at + start->size : 0);
        text_before_ = stream_layout(before, {}).entry_for(byte_range{}.end).offset;
    }
}

std::optional<text_piece> tailer::next() {
    for (;;) {
        const bool is_last_round = !successors_.empty();
        if (!is_truncated_ && (reader_ || start()))
            if (const byte_view text = read_new_text(); !text.empty())
                return text_piece{text};
        // Successors are taken only after the file has been read to its end once more.
        if (is_last_round) {
            check_end();
            return std::nullopt;
        }
        if (successors_.empty() && is_truncated_)
            look_for_successors(state::truncated);
        else if (successors_.empty() && !watch_.name().empty() && !source_.has_name(watch_.name()))
            look_for_successors(state::renamed);
        if (successors_.empty())
            return text_piece{};
    }
}

void tailer::look_for_successors(state is) {
    if (is == state::unread)
        refresh_opening();
    successors_ = watch_.successors_of(
        {source_, is, opening_, text_before_ + std::max(seen_.size, from_.range.start)});
    // A file that is still unread is among them.
    is_truncated_ = is_truncated_ || (is == state::unread && !successors_.empty());
}

/// After a truncation it is too late to see what a copy of the file would start with.
void tailer::refresh_opening() {
    if (!source_.file.is_open() || opening_.size() == opening_size || watch_.name().empty())
        return;
    source_.content.reset();
    std::string now = preview_.take_sample(source_, {}, opening_size).text;
    if (now.starts_with(opening_))
        opening_ = std::move(now);
    opening_position_ = position_;
}

/// Returns false while the file has nothing to show what it is, or other files come first.
bool tailer::start() {
    if (!source_.file.is_open())
        return false;
    const file_stamp stamp = file_stamp::of(source_.file.status());
    head_ = read_string(source_.file, 0, format_sample_size);
    if (head_.empty() && stamp == last_empty_ && from_.position == 0)
        return false;
    last_empty_ = stamp;
    // Lines may have come, and been copied away, while it seemed empty.
    if (successors_.empty() && read_file_start(source_.file).number == 0)
        look_for_successors(state::unread);
    if (is_truncated_ || (head_.empty() && from_.position == 0))
        return false;
    format_ = kind_of(source_, view_of(head_), 0, preview_.query());
    if (format_ == data_format::plain && !is_plain_text(view_of(head_)) &&
        could_be_other_format(view_of(head_)) && !head_.empty())
        return false;
    opening_marker_ = read_opening_marker();
    decode_from_start();
    return true;
}

/// As much as any marker has. Mending leaves that alone. The start of a file needs no proof.
std::string tailer::read_opening_marker() const {
    return read_string(source_.file, from_.position, from_.position == 0 ? 0 : least_marker_size);
}

void tailer::decode_from_start() {
    position_ = from_.position;
    const std::size_t before = format_ == data_format::plain ? at_most(reread_size, position_) : 0;
    last_read_ = read_string(source_.file, position_ - before, before);
    is_disturbed_ = false;
    repeated_ = digest{};
    start_decoder(decoder_, source_, format_, view_of(head_), preview_.query(), {position_, true});
    reader_.emplace(decoder_, [this] { return read_more(); });
}

input_chunk tailer::read_more() {
    decoder_.input.clear();
    const std::span room(decoder_.input.prepare(file_decoder::input_size),
                         file_decoder::input_size);
    const byte_view bytes = room.first(
        source_.file.read_at(position_ - last_read_.size(), std::as_writable_bytes(room)));
    const bool is_first_read = position_ == 0 && format_ == data_format::plain;
    is_disturbed_ = !text_of(bytes).starts_with(is_first_read ? head_ : last_read_) ||
                    (bytes.empty() && source_.file.facts().size < position_);
    const byte_view fresh = is_disturbed_ ? byte_view{} : bytes.subspan(last_read_.size());
    if (fresh.empty())
        return {{}, then::flush};
    position_ += fresh.size();
    last_read_ = text_of(bytes.last(std::min(bytes.size(), reread_size)));
    return {fresh};
}

/// Empty at the end of the file, and if it has been truncated.
byte_view tailer::read_new_text() {
    for (;;) {
        std::optional<text_piece> piece;
        try {
            piece = reader_.value().next();
        } catch (const error& failure) {
            // One read may have got bytes from both before and after a mending.
            if (failure.kind() != error_kind::corrupt || format_ != data_format::ours ||
                std::exchange(failed_at_, seen_.size) == seen_.size)
                throw;
            is_disturbed_ = true;
        }
        if (const byte_view fresh = piece ? new_part_of(piece->text) : byte_view{}; !fresh.empty())
            return fresh;
        if (piece)
            continue;
        if (is_disturbed_ && format_ == data_format::ours &&
            read_opening_marker() == opening_marker_) {
            decode_from_start();
            continue;
        }
        is_truncated_ = is_disturbed_ || is_repeating();
        if (!is_truncated_ && position_ != opening_position_)
            refresh_opening();
        return {};
    }
}

/// Leaves out what has been seen, and what comes before the start.
byte_view tailer::new_part_of(byte_view text) {
    if (repeated_) {
        const std::size_t old = at_most(text.size(), seen_.size - repeated_->size);
        repeated_->add(text.first(old));
        text = text.subspan(old);
    }
    if (is_repeating())
        return {};
    repeated_.reset();
    const std::uint64_t skipped = from_.range.start;
    const std::size_t unwanted = at_most(text.size(), skipped - std::min(skipped, seen_.size));
    seen_.add(text);
    return text.subspan(unwanted);
}

void tailer::check_end() {
    try {
        if (byte_view nothing; reader_ && !is_truncated_)
            decoder_.next(nothing, then::finish);
    } catch (const error& failure) {
        if (failure.kind() != error_kind::truncated)
            throw;
        if (!has_writer(source_.file.descriptor()))
            notify_(weight::note,
                    "the old file has no end: it is truncated, or its writer has died");
    }
}

} // namespace aifv::detail
