#include "stream/decode/serial_decoder.hpp"

#include <aifv/detail/failure.hpp>

#include "query/foreign_formats.hpp"
#include "stream/decode/output_limit.hpp"
#include "stream/loaded_dictionary.hpp"
#include "stream/settings.hpp"

#include <numeric>

namespace aifv::detail {
namespace {

constexpr const char* trailing_data = "other data follows the end of a stream";

/// On a pipe or a tape, tar fills the compressor's output up to a whole record. A record is 10 KiB
/// by default, and else a multiple of 512 bytes of which the archive itself is a multiple.
bool is_tar_padding(std::uint64_t zeros, std::uint64_t input_size, std::uint64_t data_size) {
    constexpr std::uint64_t usual_record = 10240;
    const std::uint64_t record = data_size == 0 ? 1 : std::gcd(input_size, data_size);
    return (input_size % usual_record == 0 && zeros < usual_record) ||
           (record % 512 == 0 && zeros < record);
}

} // namespace

serial_decoder::serial_decoder(params settings, std::optional<std::uint64_t> resume_at)
    : settings_(std::move(settings)), window_(resume_at.value_or(0)),
      phase_(resume_at ? phase::resuming : phase::at_start), verified_end_(resume_at.value_or(0)),
      branches_(settings_.dictionary) {}

void serial_decoder::restart(std::optional<std::uint64_t> resume_at) {
    serial_decoder fresh(settings_, resume_at);
    fresh.window_.take_memory_of(window_);
    fresh.segment_ = std::move(segment_);
    fresh.message_ = std::move(message_);
    fresh.scratch_ = std::move(scratch_);
    *this = std::move(fresh);
}

std::optional<marker> serial_decoder::closing_marker() const {
    if (!has_segment_)
        return std::nullopt;
    return checks().next(marker_role::end, verified_end_ - stream_start_);
}

bool serial_decoder::decode(byte_view& in, std::span<std::uint8_t>& out, then next) {
    for (;;) {
        hand_over(ready_, out);
        if (!ready_.empty())
            return false;
        if (failure_)
            std::rethrow_exception(failure_);
        try {
            const std::uint64_t allowed = settings_.max_output - produced_;
            if (!step(in, out.first(at_most(out.size(), allowed)), next))
                return true;
        } catch (...) {
            ready_ = {};
            failure_ = current_failure();
            throw;
        }
    }
}

/// Returns false when nothing more can be done with the input so far.
bool serial_decoder::step(byte_view& in, std::span<std::uint8_t> out, then next) {
    if (phase_ == phase::skipping)
        return skip_to_marker(in, next);
    if (phase_ == phase::checking_for_fork)
        return check_for_fork(in, next);
    if (phase_ == phase::in_padding)
        return step_through_padding(in, next);
    const byte_view bytes = window_.bytes();
    if (bytes.empty() && phase_ == phase::in_segment && !settings_.recover &&
        take_block_in_place(in, out))
        return true;
    if (phase_ != phase::in_segment && phase_ != phase::forked && !could_be_marker(bytes))
        return step_outside_stream(in, next);
    const unit found = parse_unit(bytes);
    if (settings_.recover && found.size != 0 && found.is != unit::type::marker &&
        holds_marker(found)) {
        fail(error_kind::truncated, "a block is cut short by the next marker");
    } else if (found.is == unit::type::block && phase_ == phase::forked) {
        if (!take_stray_block(found))
            fail(error_kind::corrupt, "a block continues no earlier one");
    } else if (found.is == unit::type::block) {
        if (take_block(found, bytes, in, out))
            window_.advance(found.size);
    } else if (found.is == unit::type::marker) {
        take_marker(found);
    } else if (found.is == unit::type::unsupported) {
        fail(later_version(window_.offset(), bytes));
    } else if (found.is == unit::type::invalid && is_dictionary(bytes)) {
        fail(error_kind::not_aifv, "this is a dictionary, and no compressed data");
    } else if (found.is == unit::type::invalid) {
        fail(error_kind::corrupt, found.fault);
    } else if (!window_.refill(in, found.size)) {
        return next == then::finish && handle_end_of_input();
    }
    return true;
}

/// At bytes that are no marker, where one is due.
bool serial_decoder::step_outside_stream(byte_view& in, then next) {
    const byte_view bytes = window_.bytes();
    if (phase_ == phase::at_start) {
        if (bytes.size() < foreign_sample_size && (window_.refill(in, 0) || next != then::finish))
            return window_.bytes().size() > bytes.size();
        fail(error_kind::not_aifv, describe_foreign(bytes));
    } else if (phase_ == phase::between_streams && bytes[0] == 0) {
        phase_ = phase::in_padding;
    } else {
        suspect_fork(trailing_data);
    }
    return true;
}

bool serial_decoder::step_through_padding(byte_view& in, then next) {
    const byte_view bytes = window_.bytes();
    window_.advance(static_cast<std::size_t>(
        std::ranges::find_if(bytes, [](std::uint8_t byte) { return byte != 0; }) - bytes.begin()));
    if (window_.bytes().empty()) {
        if (window_.refill(in, max_brief_block))
            return true;
        if (next != then::finish ||
            is_tar_padding(window_.offset() - verified_end_, window_.offset(), last_stream_size_))
            return false;
    }
    fail(error_kind::corrupt, trailing_data);
    return true;
}

bool serial_decoder::handle_end_of_input() {
    if (!window_.bytes().empty())
        fail(error_kind::truncated, "the input ends inside a block or marker");
    else if (phase_ == phase::at_start)
        fail(error_kind::not_aifv, describe_foreign({}));
    else if (phase_ != phase::between_streams && phase_ != phase::forked)
        fail(error_kind::truncated, "the stream has no end marker");
    if (unread_ && phase_ != phase::skipping)
        std::rethrow_exception(unread_);
    return phase_ == phase::skipping;
}

/// Spares a copy, if the caller's input holds the block and the bytes that readers load past it.
bool serial_decoder::take_block_in_place(byte_view& in, std::span<std::uint8_t> out) {
    const unit found = parse_unit(in);
    if (found.is != unit::type::block || in.size() - found.size < 8 ||
        !take_block(found, in, in.subspan(found.size), out))
        return false;
    window_.pass(found.size);
    in = in.subspan(found.size);
    return true;
}

bool serial_decoder::take_block(const unit& found, byte_view bytes, byte_view following,
                                std::span<std::uint8_t> out) {
    const byte_view frame = bytes.first(found.size);
    if (window_.offset() == segment_start_)
        segment().look_ahead(following);
    std::optional<block_report> report;
    if (settings_.on_block && !found.block.is_summary())
        report.emplace();
    try {
        const slab_supply::scope apart(is_in_message_ ? nullptr : slab_supply::current());
        accept(segment().decode(found.block, frame, out, scratch_, report ? &*report : nullptr));
    } catch (const malformed& fault) {
        suspect_fork(fault.what());
        count_waste(found.block.size);
        return false;
    }
    if (report) {
        report->offset = window_.offset();
        report->compressed_size = frame.size();
        report->starts_segment = window_.offset() == segment_start_;
        settings_.on_block(*report);
    }
    if (settings_.recover)
        branches_.record(found, frame);
    verified_end_ = window_.offset() + frame.size();
    if (is_in_message_) {
        last_stream_size_ = checks().next(marker_role::end, 0).offset;
        has_segment_ = false;
        phase_ = phase::between_streams;
    }
    return true;
}

/// Takes the verified data of the block that the window starts with.
void serial_decoder::accept(byte_view data) {
    ready_ = data.first(at_most(data.size(), settings_.max_output - produced_));
    produced_ += ready_.size();
    if (ready_.size() < data.size())
        failure_ =
            std::make_exception_ptr(over_output_limit(window_.offset(), settings_.max_output));
}

void serial_decoder::take_marker(const unit& found) {
    const marker& fields = found.marker;
    const bool first = fields.role == marker_role::first;
    if (has_segment_) {
        if (first)
            return fail(error_kind::truncated, "a stream starts before the last one has ended");
        marker due = checks().next(fields.role, verified_end_ - stream_start_);
        due.starts_afresh = fields.starts_afresh;
        if (fields != due || (is_in_message_ && fields.role != marker_role::end))
            return fail(error_kind::corrupt,
                        "blocks or segments are missing, repeated or out of order");
    } else if (!first && phase_ != phase::resuming && phase_ != phase::forked) {
        return fail(error_kind::corrupt, "the start of a stream is missing");
    }
    if (!can_read(fields, settings_.dictionary))
        return refuse_segment(found);
    if (settings_.recover && fields.role != marker_role::end)
        branches_.record(found, window_.bytes().first(found.size));
    stream_start_ = window_.offset() - fields.position;
    last_stream_size_ = fields.offset;
    window_.advance(found.size);
    segment_start_ = verified_end_ = window_.offset();
    if (phase_ == phase::forked && !first)
        return;
    has_segment_ = fields.role != marker_role::end;
    if (has_segment_)
        start_segment(fields);
    phase_ = has_segment_ ? phase::in_segment : phase::between_streams;
}

void serial_decoder::start_segment(const marker& opening) {
    is_in_message_ = opening.message_size.has_value();
    if (!is_in_message_)
        return segment_.get().start(opening, settings_.dictionary);
    const slab_supply::scope apart(nullptr); // that decoder outlasts this one
    if (!message_)
        message_ = loaded_dictionary::of(settings_.dictionary)->decoders().borrow();
    message_->start(opening, settings_.dictionary);
}

error serial_decoder::damage_here(error_kind kind, const std::string& cause) const {
    const bool advise = !settings_.recover && kind != error_kind::not_aifv;
    return {kind, phase_ == phase::in_padding ? verified_end_ : window_.offset(),
            cause + (advise ? "; aifv --recover reads all that can be verified" : "")};
}

void serial_decoder::fail(const error& damage) {
    if (!settings_.recover)
        throw error(damage);
    start_gap(damage);
    // A block cut one byte short passes its check if the next stream's first byte happens to fit.
    window_.step_back();
}

} // namespace aifv::detail
