#include "stream/format/stream_end_finder.hpp"

namespace aifv::detail {

byte_view stream_end_finder::limit(byte_view in) {
    while (!has_found_end() && examined_ < in.size())
        examined_ += examine(in.subspan(examined_));
    return in.first(std::min(in.size(), examined_));
}

/// Returns how many of the bytes it is done with.
std::size_t stream_end_finder::examine(byte_view fresh) {
    if (block_left_ != 0) {
        const std::size_t passed = std::min(block_left_, fresh.size());
        block_left_ -= passed;
        return passed;
    }
    if (head_.empty() && !trusts_sizes_ && !is_in_message_ && fresh[0] != magic[0])
        return static_cast<std::size_t>(std::ranges::find(fresh, magic[0]) - fresh.begin());

    head_.push_back(fresh[0]);
    while (!head_.empty()) {
        const unit found = parse_unit(head_);
        const bool may_be_unit = trusts_sizes_ || is_in_message_ || head_[0] == magic[0];
        if (may_be_unit && found.is == unit::type::incomplete && found.size == 0)
            break;
        if (!may_be_unit || found.size == 0) {
            head_.erase(head_.begin()); // damage, which is for the decoder to report
            is_in_message_ = false;
            continue;
        }
        const bool is_marker = found.is == unit::type::marker;
        is_in_last_unit_ = is_marker ? found.marker.role == marker_role::end : is_in_message_;
        is_in_message_ = is_marker && found.marker.message_size;
        block_left_ = found.size - std::min(found.size, head_.size());
        head_.clear();
    }
    return 1;
}

std::size_t stream_end_finder::least_left() const {
    constexpr std::size_t least_end_marker = 16;
    constexpr std::size_t least_block = 6;
    if (is_in_last_unit_)
        return block_left_;
    const std::size_t least = is_in_message_ ? least_block : least_end_marker;
    return block_left_ + least - std::min(head_.size(), least - 1);
}

} // namespace aifv::detail
