#include "stream/segment_queue.hpp"

namespace aifv::detail {

void segment_queue::code(segment& part, byte_buffer& out, block_input block) {
    if (part.encoder.empty()) {
        part.encoder = encoders_.borrow();
        part.encoder.front().start(settings_, part.offset);
    }
    part.encoder.front().add(out, block);
    part.checks = part.encoder.front().checks();
}

void segment_queue::code_waiting(segment& part) {
    byte_view rest = part.waiting.view();
    for (const std::size_t block_size : part.waiting_sizes) {
        code(part, part.coded, {rest.first(block_size), part.waiting.memory()});
        rest = rest.subspan(block_size);
    }
    part.waiting.clear();
    part.waiting_sizes.clear();
}

/// A search can skip only segments of whole lines, and a flush may have come in mid-line.
void segment_queue::add(byte_buffer& out, block_input block) {
    if (open_.empty()) {
        open_segment(out);
    } else if (block.data.size() > room()) {
        const byte_view fitting = block.data.first(is_in_mid_line_ ? room() : 0);
        if (const auto feed = std::ranges::find(fitting, '\n'); feed != fitting.end()) {
            add_to_open(out, {{fitting.begin(), feed + 1}, block.memory});
            block.data = block.data.subspan(static_cast<std::size_t>(feed + 1 - fitting.begin()));
        }
        open_segment(out);
    }
    is_in_mid_line_ = block.flushed && block.data.back() != '\n';
    add_to_open(out, block);
}

void segment_queue::add_to_open(byte_buffer& out, block_input block) {
    segment& open = open_.front();
    open.size += block.data.size();
    offset_ += block.data.size();
    if (settings_.threads > 1 && !block.flushed) {
        open.waiting.reserve(settings_.segment_size);
        open.waiting.append(block.data);
        open.waiting_sizes.push_back(block.data.size());
        return;
    }
    code_waiting(open);
    while (!closed_.empty())
        write_oldest(out);
    workers_.retire();
    write_coded(out, open);
    const std::size_t start = out.size();
    code(open, out, block);
    position_ += out.size() - start;
    written_ = open.checks;
}

void segment_queue::finish(byte_buffer& out) {
    if (position_ == 0)
        write_next_marker(out, marker_role::first);
    write_next_marker(out, marker_role::end);
    reset();
}

void segment_queue::reset() {
    workers_.retire();
    closed_.splice(closed_.end(), open_);
    for (segment& unused : closed_)
        encoders_.give_back(unused.encoder);
    spare_.splice(spare_.begin(), closed_);
    offset_ = position_ = 0;
    written_ = {};
}

void segment_queue::open_segment(byte_buffer& out) {
    if (!open_.empty() && !open_.front().waiting.empty()) {
        if (closed_.size() == workers_.queue_limit())
            write_oldest(out);
        closed_.splice(closed_.end(), open_);
        segment& whole = closed_.back();
        whole.worker = workers_.start([this, &whole] {
            code_waiting(whole);
            encoders_.give_back(whole.encoder);
        });
    }
    if (open_.empty() && spare_.empty())
        open_.emplace_back();
    else if (open_.empty())
        open_.splice(open_.end(), spare_, spare_.begin());
    segment& open = open_.front();
    encoders_.give_back(open.encoder);
    open.offset = offset_;
    open.size = 0;
    open.has_marker = false;
    open.checks = check_chain({.offset = offset_});
    open.waiting.clear();
    open.waiting_sizes.clear();
    open.coded.clear();
}

void segment_queue::write_oldest(byte_buffer& out) {
    closed_.front().worker.get();
    write_coded(out, closed_.front());
    spare_.splice(spare_.begin(), closed_, closed_.begin());
}

void segment_queue::write_coded(byte_buffer& out, segment& from) {
    if (!std::exchange(from.has_marker, true))
        write_next_marker(out, position_ == 0 ? marker_role::first : marker_role::next);
    out.append(from.coded.view());
    position_ += from.coded.size();
    from.coded.clear();
    written_ = from.checks;
}

void segment_queue::write_next_marker(byte_buffer& out, marker_role role) {
    const std::size_t start = out.size();
    write_marker(out, written_.next(role, position_));
    position_ += out.size() - start;
}

} // namespace aifv::detail
