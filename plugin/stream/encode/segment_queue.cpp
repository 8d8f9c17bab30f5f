#include "stream/encode/segment_queue.hpp"

#include "stream/loaded_dictionary.hpp"

namespace aifv::detail {

segment_queue::segment_queue(params settings)
    : settings_(std::move(settings)), written_(first_marker_for(settings_.dictionary)),
      blocks_(settings_) {}

void segment_queue::segment::code_into(byte_buffer& out, block_input block) {
    if (!encoder) {
        encoder = queue.encoders_.borrow();
        encoder->start(queue.settings_, offset);
    }
    encoder->add(out, block);
    checks = encoder->checks();
    starts_afresh = encoder->starts_afresh();
}

/// A block that does not fit opens the next segment. If the last flush came in mid-line, the rest
/// of that line stays behind, since a search can skip only segments of whole lines.
void segment_queue::add(byte_buffer& out, block_input block, input_buffer* donor) {
    if (open_.empty()) {
        if (block.ends_stream && settings_.dictionary && add_message(out, block.data))
            return;
        open_segment(out);
    } else if (block.data.size() > room()) {
        const byte_view fitting = block.data.first(is_in_mid_line_ ? room() : 0);
        if (const auto feed = std::ranges::find(fitting, '\n'); feed != fitting.end()) {
            add_to_open(out, {{fitting.begin(), feed + 1}, block.memory}, nullptr);
            donor = nullptr;
            block.data = block.data.subspan(static_cast<std::size_t>(feed + 1 - fitting.begin()));
        }
        end_open_segment(out);
        open_segment(out);
    }
    is_in_mid_line_ = block.flushed && block.data.back() != '\n';
    add_to_open(out, block, donor);
}

bool segment_queue::add_message(byte_buffer& out, byte_view data) {
    const slab_supply::scope apart(nullptr); // the writer outlasts this coder
    if (!message_writer_)
        message_writer_ = loaded_dictionary::of(settings_.dictionary)->writers().borrow();
    return is_message_ = message_writer_->write_message(out, settings_, data);
}

void segment_queue::add_to_open(byte_buffer& out, block_input block, input_buffer* donor) {
    segment& open = open_.front();
    open.size += block.data.size();
    offset_ += block.data.size();
    if (settings_.threads > 1 && !block.flushed) {
        open.is_on_thread = true;
        return blocks_.add(open, block.data, donor);
    }
    if (std::exchange(open.is_on_thread, false) || !closed_.empty()) {
        blocks_.wait_for(open, true);
        open.code(block);
        while (!closed_.empty())
            write_oldest(out);
        blocks_.retire();
        return write_coded(out, open);
    }
    if (!open.has_marker) { // the marker tells how the first block has been coded
        open.code(block);
        return write_coded(out, open);
    }
    write_coded(out, open);
    const std::size_t start = out.size();
    open.code_into(out, block);
    position_ += out.size() - start;
    written_ = open.checks;
}

/// An empty block tells the segment's encoder, on whichever thread it is.
void segment_queue::end_open_segment(byte_buffer& out) {
    add_to_open(out, {{}, {}, !open_.front().is_on_thread}, nullptr);
}

void segment_queue::finish(byte_buffer& out) {
    if (is_message_)
        return reset();
    if (!open_.empty())
        end_open_segment(out);
    if (position_ == 0)
        write_next_marker(out, marker_role::first);
    write_next_marker(out, marker_role::end);
    reset();
}

void segment_queue::reset() {
    blocks_.retire();
    closed_.splice(closed_.end(), open_);
    for (segment& unused : closed_) {
        blocks_.abandon(unused);
        unused.end();
    }
    spare_.splice(spare_.begin(), closed_);
    offset_ = position_ = 0;
    is_message_ = false;
    written_ = check_chain(first_marker_for(settings_.dictionary));
}

void segment_queue::open_segment(byte_buffer& out) {
    if (!open_.empty() && open_.front().is_on_thread) {
        blocks_.close(open_.front());
        closed_.splice(closed_.end(), open_);
        if (closed_.size() > blocks_.job_limit())
            write_oldest(out);
    }
    if (open_.empty() && spare_.empty())
        open_.emplace_back(*this);
    else if (open_.empty())
        open_.splice(open_.end(), spare_, spare_.begin());
    segment& open = open_.front();
    open.end();
    open.offset = offset_;
    open.size = 0;
    open.has_marker = open.is_on_thread = false;
    open.coded.clear();
}

void segment_queue::write_oldest(byte_buffer& out) {
    blocks_.wait_for(closed_.front(), false);
    write_coded(out, closed_.front());
    spare_.splice(spare_.begin(), closed_, closed_.begin());
}

void segment_queue::write_coded(byte_buffer& out, segment& from) {
    if (!std::exchange(from.has_marker, true))
        write_next_marker(out, position_ == 0 ? marker_role::first : marker_role::next,
                          from.starts_afresh);
    out.append(from.coded.view());
    position_ += from.coded.size();
    from.coded.clear();
    written_ = from.checks;
}

void segment_queue::write_next_marker(byte_buffer& out, marker_role role, bool starts_afresh) {
    const std::size_t start = out.size();
    marker next = written_.next(role, position_);
    next.starts_afresh = starts_afresh;
    write_marker(out, next);
    position_ += out.size() - start;
}

} // namespace aifv::detail
