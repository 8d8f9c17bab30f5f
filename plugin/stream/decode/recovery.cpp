// The part of serial_decoder that goes on past damage.

#include "stream/decode/serial_decoder.hpp"

#include "stream/loaded_dictionary.hpp"

namespace aifv::detail {

void serial_decoder::suspect_fork(const std::string& cause) {
    if (!settings_.recover || branches_.empty())
        return fail(error_kind::corrupt, cause);
    suspicion_ = cause;
    searched_until_ = 0;
    phase_ = phase::checking_for_fork;
}

/// Looking for a block's branch is slow, so first this looks ahead as far as the next marker.
bool serial_decoder::check_for_fork(byte_view& in, then next) {
    const byte_view bytes =
        window_.bytes().first(std::min(window_.bytes().size(), max_segment_size));
    const auto from =
        static_cast<std::size_t>(std::max(searched_until_, window_.offset()) - window_.offset());
    const std::size_t at = from + find_magic(bytes.subspan(from));
    const bool found = at < bytes.size();
    searched_until_ = window_.offset() + (found ? at : at - std::min(at, magic.size() - 1));
    if (found ? parse_unit(window_.bytes().subspan(at)).is == unit::type::incomplete
              : bytes.size() < max_segment_size) {
        if (window_.refill(in, window_.bytes().size() + max_brief_block))
            return true;
        if (next != then::finish)
            return false;
    }
    searched_until_ = 0;
    const error forked =
        damage_here(error_kind::corrupt, "several processes have written this stream at once");
    const std::uint64_t output_offset = produced_;
    if (!may_be_fork(at) || !take_stray_block(parse_unit(bytes))) {
        fail(error_kind::corrupt, suspicion_);
        return true;
    }
    has_segment_ = false;
    phase_ = phase::forked;
    if (settings_.on_gap)
        settings_.on_gap({forked.offset(), 0, output_offset, forked.what()});
    return true;
}

/// Other writers add whole blocks, which push the next marker beyond the position that it states.
bool serial_decoder::may_be_fork(std::size_t marker_at) const {
    byte_view blocks = window_.bytes().first(marker_at);
    unit found = parse_unit(blocks);
    if (found.is != unit::type::block)
        return false;
    for (; found.is == unit::type::block; found = parse_unit(blocks))
        blocks = blocks.subspan(found.size);
    const unit after = parse_unit(window_.bytes().subspan(marker_at));
    const bool in_place = has_segment_ && after.is == unit::type::marker &&
                          after.marker.position == window_.offset() + marker_at - stream_start_;
    return found.is == unit::type::incomplete && !in_place;
}

bool serial_decoder::take_stray_block(const unit& found) {
    const auto data = branches_.adopt(found.block, window_.bytes().first(found.size), scratch_);
    if (!data)
        return false;
    accept(*data);
    window_.advance(found.size);
    return true;
}

/// A block that fails has cost its work and given nothing, so the limit must count it too.
void serial_decoder::count_waste(std::size_t size) {
    constexpr std::uint64_t tolerated = 8 * max_block_size;
    wasted_ += size;
    if (wasted_ > tolerated && wasted_ - tolerated > settings_.max_output)
        throw error(error_kind::over_limit, window_.offset(),
                    "the damaged blocks are larger than the output limit of " +
                        std::to_string(settings_.max_output) + " bytes");
}

/// Looking before decoding keeps recovery linear: no byte is part of more than one failed block.
bool serial_decoder::holds_marker(const unit& block) {
    const byte_view bytes = window_.bytes().first(std::min(block.size, window_.bytes().size()));
    const byte_view fresh = bytes.subspan(
        static_cast<std::size_t>(std::max(searched_until_, window_.offset()) - window_.offset()));
    const bool found = find_magic(fresh) != fresh.size();
    searched_until_ =
        found ? 0 : window_.offset() + bytes.size() - std::min(fresh.size(), magic.size() - 1);
    return found;
}

/// A segment that needs another dictionary is not lost. So recovery goes on past it, but still
/// fails.
void serial_decoder::refuse_segment(const unit& opening) {
    const error missing =
        missing_dictionary(window_.offset(), opening.marker, settings_.dictionary);
    if (!settings_.recover)
        throw error(missing);
    unread_ = unread_ ? unread_ : std::make_exception_ptr(missing);
    start_gap(missing);
    window_.advance(opening.size);
}

void serial_decoder::start_gap(const error& damage) {
    if (phase_ == phase::at_start && damage.kind() != error_kind::truncated)
        first_damage_ = std::make_exception_ptr(damage);
    gap_ = {damage.offset(), 0, produced_, damage.what()};
    has_segment_ = false;
    phase_ = phase::skipping;
}

bool serial_decoder::skip_to_marker(byte_view& in, then next) {
    const byte_view bytes = window_.bytes();
    const std::size_t at = find_magic(bytes);
    window_.advance(at < bytes.size() ? at
                                      : bytes.size() - std::min(bytes.size(), magic.size() - 1));
    const unit::type found =
        at < bytes.size() ? parse_unit(window_.bytes()).is : unit::type::incomplete;
    if (found == unit::type::marker) {
        first_damage_ = nullptr;
        close_gap();
        phase_ = phase::resuming;
    } else if (found != unit::type::incomplete) {
        window_.advance(1);
    } else if (!window_.refill(in, max_brief_block)) {
        if (next != then::finish)
            return false;
        if (at < bytes.size()) { // a torn marker, with perhaps a short whole one behind it
            window_.advance(1);
            return true;
        }
        if (first_damage_)
            std::rethrow_exception(first_damage_);
        window_.advance(window_.bytes().size());
        close_gap();
        phase_ = phase::between_streams;
    }
    return true;
}

void serial_decoder::close_gap() {
    gap_.size = window_.offset() - std::min(gap_.offset, window_.offset());
    if (settings_.on_gap)
        settings_.on_gap(gap_);
}

} // namespace aifv::detail
