#include "stream/segment_queue.hpp"

namespace aifv::detail {

void segment_queue::segment::code_waiting() {
    byte_view rest = waiting.view();
    for (const std::size_t block_size : waiting_sizes) {
        encoder->add(coded, rest.first(block_size), false);
        rest = rest.subspan(block_size);
    }
    waiting.clear();
    waiting_sizes.clear();
}

void segment_queue::add(byte_buffer& out, byte_view block, bool flushed) {
    if (!open_ || open_->size + block.size() > settings_.segment_size)
        open_segment(out);
    open_->size += block.size();
    offset_ += block.size();
    if (settings_.threads > 1 && !flushed) {
        open_->waiting.prepare(settings_.segment_size - open_->waiting.size());
        open_->waiting.append(block);
        open_->waiting_sizes.push_back(block.size());
        return;
    }
    open_->code_waiting();
    while (!closed_.empty())
        write_oldest(out);
    workers_.retire();
    write_coded(out, *open_);
    const std::size_t start = out.size();
    open_->encoder->add(out, block, flushed);
    position_ += out.size() - start;
    link_ = open_->encoder->link();
}

void segment_queue::finish(byte_buffer& out) {
    if (position_ == 0)
        write_next_marker(out, marker_role::first, 0);
    write_next_marker(out, marker_role::end, offset_);
    open_.reset();
    offset_ = position_ = link_ = 0;
}

void segment_queue::open_segment(byte_buffer& out) {
    if (open_ && !open_->waiting.empty()) {
        if (closed_.size() == workers_.queue_limit())
            write_oldest(out);
        segment& whole = *closed_.emplace_back(std::move(open_));
        whole.worker = workers_.start([&whole] { whole.code_waiting(); });
    }
    if (!open_)
        open_ = spare_ ? std::move(spare_) : std::make_unique<segment>();
    open_->offset = offset_;
    open_->size = 0;
    open_->has_marker = false;
    open_->encoder.reset();
    open_->encoder = std::make_unique<segment_encoder>(settings_, offset_);
}

void segment_queue::write_oldest(byte_buffer& out) {
    spare_ = std::move(closed_.front());
    closed_.pop_front();
    spare_->worker.get();
    write_coded(out, *spare_);
}

void segment_queue::write_coded(byte_buffer& out, segment& from) {
    if (!std::exchange(from.has_marker, true))
        write_next_marker(out, position_ == 0 ? marker_role::first : marker_role::next,
                          from.offset);
    out.append(from.coded.view());
    position_ += from.coded.size();
    from.coded.clear();
    link_ = from.encoder->link();
}

void segment_queue::write_next_marker(byte_buffer& out, marker_role role, std::uint64_t offset) {
    const std::size_t start = out.size();
    write_marker(out, {role, offset, position_, link_});
    position_ += out.size() - start;
}

} // namespace aifv::detail
