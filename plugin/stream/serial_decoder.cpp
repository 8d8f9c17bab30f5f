#include "stream/serial_decoder.hpp"

#include "stream/foreign.hpp"
#include "stream/settings.hpp"

namespace aifv::detail {

serial_decoder::serial_decoder(params settings, std::optional<std::uint64_t> resume_at)
    : settings_(std::move(settings)), window_(resume_at.value_or(0)),
      phase_(resume_at ? phase::resuming : phase::at_start), verified_end_(resume_at.value_or(0)) {}

std::optional<marker> serial_decoder::closing_marker() const {
    if (!segment_)
        return std::nullopt;
    return marker{marker_role::end, segment_->end_offset(), verified_end_ - stream_start_,
                  segment_->link()};
}

bool serial_decoder::decode(byte_view& in, std::span<std::uint8_t>& out, then next) {
    if (failure_)
        std::rethrow_exception(failure_);
    try {
        do {
            hand_over(ready_, out);
            if (!ready_.empty())
                return false;
        } while (step(in, out, next));
        return true;
    } catch (...) {
        failure_ = std::current_exception();
        throw;
    }
}

/// Returns false when nothing more can be done with the input so far.
bool serial_decoder::step(byte_view& in, std::span<std::uint8_t> out, then next) {
    if (phase_ == phase::skipping)
        return skip_to_marker(in, next);
    const byte_view bytes = window_.bytes();
    if (bytes.empty() && phase_ == phase::in_segment && !settings_.recover &&
        take_block_in_place(in, out))
        return true;
    const unit found = parse_unit(bytes);
    if (phase_ != phase::in_segment && !could_be_marker(bytes)) {
        if (bytes.size() < foreign_sample_size && (window_.refill(in, 0) || next != then::finish))
            return window_.bytes().size() > bytes.size();
        refuse_non_marker();
    } else if (settings_.recover && found.size != 0 && found.is != unit::type::marker &&
               holds_marker(found)) {
        fail(error_kind::truncated, "a block is cut short by the next marker");
    } else if (found.is == unit::type::block) {
        if (take_block(found.block, bytes.first(found.size), out))
            window_.advance(found.size);
    } else if (found.is == unit::type::marker) {
        take_marker(found);
    } else if (found.is == unit::type::unsupported) {
        fail(later_version(window_.offset(), bytes));
    } else if (found.is == unit::type::invalid) {
        fail(error_kind::corrupt, found.fault);
    } else if (!window_.refill(in, found.size)) {
        return next == then::finish && handle_end_of_input();
    }
    return true;
}

void serial_decoder::refuse_non_marker() {
    if (phase_ == phase::at_start)
        fail(error_kind::not_aifv, describe_foreign(window_.bytes()));
    else
        fail(error_kind::corrupt, "other data follows the end of a stream");
}

bool serial_decoder::handle_end_of_input() {
    if (!window_.bytes().empty())
        fail(error_kind::truncated, "the input ends inside a block or marker");
    else if (phase_ == phase::at_start)
        fail(error_kind::not_aifv, describe_foreign({}));
    else if (phase_ != phase::between_streams)
        fail(error_kind::truncated, "the stream has no end marker");
    return phase_ == phase::skipping;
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

/// Spares a copy, if the caller's input holds the block and the bytes that readers load past it.
bool serial_decoder::take_block_in_place(byte_view& in, std::span<std::uint8_t> out) {
    const unit found = parse_unit(in);
    if (found.is != unit::type::block || in.size() - found.size < 8 ||
        !take_block(found.block, in.first(found.size), out))
        return false;
    window_.pass(found.size);
    in = in.subspan(found.size);
    return true;
}

bool serial_decoder::take_block(const block_header& header, byte_view frame,
                                std::span<std::uint8_t> out) {
    std::optional<block_report> report;
    if (settings_.on_block)
        report.emplace();
    try {
        ready_ = segment_.value().decode(header, frame, out, scratch_, report ? &*report : nullptr);
    } catch (const malformed& fault) {
        fail(error_kind::corrupt, fault.what());
        return false;
    }
    if (report) {
        report->offset = window_.offset();
        report->compressed_size = frame.size();
        report->starts_segment = window_.offset() == segment_start_;
        settings_.on_block(*report);
    }
    produced_ += ready_.size();
    verified_end_ = window_.offset() + frame.size();
    return true;
}

void serial_decoder::take_marker(const unit& found) {
    const marker& fields = found.marker;
    const bool first = fields.role == marker_role::first;
    if (const std::optional<marker> expected = closing_marker()) {
        if (first)
            return fail(error_kind::truncated, "a stream starts before the last one has ended");
        if (fields.offset != expected->offset || fields.position != expected->position ||
            fields.link != expected->link)
            return fail(error_kind::corrupt,
                        "blocks or segments are missing, repeated or out of order");
    } else if (!first && phase_ != phase::resuming) {
        return fail(error_kind::corrupt, "the start of a stream is missing");
    }
    stream_start_ = window_.offset() - fields.position;
    window_.advance(found.size);
    segment_start_ = verified_end_ = window_.offset();
    segment_.reset();
    if (fields.role != marker_role::end)
        segment_.emplace(fields.offset);
    phase_ = segment_ ? phase::in_segment : phase::between_streams;
}

void serial_decoder::fail(error_kind kind, const std::string& cause) {
    const bool advise = !settings_.recover && kind != error_kind::not_aifv;
    fail(error(kind, window_.offset(),
               cause + (advise ? "; --recover reads all that can be verified" : "")));
}

void serial_decoder::fail(const error& damage) {
    if (!settings_.recover)
        throw damage;
    if (phase_ == phase::at_start && damage.kind() != error_kind::truncated)
        first_damage_ = std::make_exception_ptr(damage);
    gap_ = {window_.offset(), 0, produced_, damage.what()};
    segment_.reset();
    phase_ = phase::skipping;
    // A block cut one byte short passes its check if the next stream's first byte happens to fit.
    window_.step_back();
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
