#include "logs/read/file_text.hpp"

#include "logs/writer_locks.hpp"
#include "query/foreign_formats.hpp"
#include "stream/decode/output_limit.hpp"

namespace aifv::detail {

byte_view text_tools::decode(byte_view& in, then next) {
    // Flushed lines are gathered, so that a burst of them takes one call of whatever comes next.
    constexpr std::size_t fair_amount = std::size_t{32} << 10;
    gathered.clear();
    try {
        for (std::span<std::uint8_t> no_room;
             gathered.size() < fair_amount && !coder.decode(in, no_room, next);) {
            const byte_view text = coder.take_ready();
            if (gathered.empty() && text.size() >= fair_amount)
                return text;
            gathered.append(text);
        }
    } catch (const error&) { // the decoder keeps throwing it
        if (gathered.empty())
            throw;
    }
    return gathered.view();
}

bool is_compressed(byte_view start, const params& settings) {
    return !start.empty() &&
           (could_be_marker(start) || (settings.recover && !is_plain_text(start)));
}

bool can_seek(const posix::file& file) {
    // The files of /proc say that they are empty.
    const posix::file_facts facts = file.facts();
    return facts.is_regular && facts.size != 0 && ::lseek(file.descriptor(), 0, SEEK_CUR) == 0;
}

file_text::file_text(const posix::file& file, const params& settings, text_tools& tools,
                     options chosen)
    : file_(file), settings_(settings), tools_(tools), options_(std::move(chosen)) {}

void file_text::open() {
    byte_buffer& head = tools_.input;
    head.clear();
    const bool is_regular = options_.part || file_.facts().is_regular;
    if (options_.input != nullptr) {
        input_ = options_.input->data;
        is_live_ = options_.input->is_live;
    } else if (options_.part) {
        // In this order, no writer that is at work at that size goes unnoticed.
        is_live_ = has_writer(file_.descriptor());
        input_ = file_.random_access();
        is_live_ = is_live_ || has_writer(file_.descriptor());
    }
    if (options_.part) {
        if (options_.reads_plain)
            read_at(input_, 0, foreign_sample_size, head);
        position_ = options_.part->position;
        step_end_ = input_.size;
    } else {
        for (std::size_t size = 1;
             size != 0 && head.size() < magic.size() && could_be_marker(head.view());) {
            size = file_.read({reinterpret_cast<char*>(head.prepare(text_tools::input_size)),
                               text_tools::input_size});
            head.extend(size);
        }
        unread_ = head.view();
        position_ = head.size();
    }
    if (options_.reads_plain && !is_compressed(head.view(), settings_)) {
        if (options_.part) {
            byte_range& range = options_.part->range;
            position_ = std::min(range.start, input_.size);
            range = {0, range.end - range.start};
        }
        phase_ = phase::plain;
    } else if (options_.skips) {
        planner_.emplace(input_, position_, *options_.skips);
        phase_ = phase::planning;
    } else {
        tools_.coder.restart(options_.part ? position_ : 0);
        phase_ = phase::decoding;
    }
    tools_.coder.expect_input_at_hand(is_regular);
}

/// Empty at the end of the step or the file.
byte_view file_text::read_more() {
    byte_view bytes;
    if (options_.part) {
        // Threads need not read ahead beyond the part.
        const std::uint64_t likely_end = options_.part->likely_end;
        const std::uint64_t end =
            position_ < likely_end ? std::min(step_end_, likely_end) : step_end_;
        bytes =
            read_at(input_, position_,
                    std::min<std::uint64_t>(text_tools::input_size, end - position_), tools_.input);
    } else {
        tools_.input.clear();
        const std::span room(reinterpret_cast<char*>(tools_.input.prepare(text_tools::input_size)),
                             text_tools::input_size);
        std::size_t size = file_.read(room);
        if (size == 0 && phase_ != phase::plain && file_.facts().is_regular) {
            // A writer that has gone by now has written its end by now.
            is_live_ = has_writer(file_.descriptor());
            size = is_live_ ? 0 : file_.read(room);
        }
        bytes = {tools_.input.data(), size};
    }
    position_ += bytes.size();
    return bytes;
}

std::optional<text_piece> file_text::plan() {
    using action = skip_planner::step::action;
    const skip_planner::step next = planner_.value().next();
    if (next.is == action::skip) {
        position_ = next.end;
        count(next.size);
        return next.size == 0 ? std::nullopt : std::optional(text_piece{{}, next.lines});
    }
    tools_.coder.restart(position_ = next.start);
    step_end_ = next.end;
    enough_ = saturated_sum(offset_, next.enough);
    step_text_end_ = offset_ + next.size;
    is_last_step_ = next.is == action::decode_rest;
    phase_ = phase::decoding;
    return std::nullopt;
}

/// Empty if it has moved on to another phase, or to more input.
byte_view file_text::decode() {
    const bool may_be_unfinished =
        !is_last_step_ || is_live_ || (options_.part && options_.part->may_be_unfinished);
    const bool pauses = options_.part && position_ == options_.part->likely_end;
    const byte_view text =
        tools_.decode(unread_, phase_ == phase::decoding ? (pauses ? then::flush : then::more)
                               : may_be_unfinished       ? then::flush
                                                         : then::finish);
    if (text.empty() && phase_ == phase::draining)
        phase_ = is_last_step_ ? phase::done : phase::planning;
    else if (text.empty() && (unread_ = read_more()).empty())
        phase_ = phase::draining;
    return text;
}

/// Moves on in the text, and ends the reading at the end of the part or at the limit.
void file_text::count(std::uint64_t size) {
    const byte_range range = options_.part ? options_.part->range : byte_range{};
    offset_ += size;
    if (offset_ >= range.end)
        phase_ = phase::done;
    check_skipped(std::min(offset_, range.start), settings_.max_output);
    if (std::min(offset_, range.end) > saturated_sum(range.start, settings_.max_output))
        failure_ = std::make_exception_ptr(over_output_limit(0, settings_.max_output));
}

byte_view file_text::wanted_part_of(byte_view text) {
    const byte_range range = options_.part ? options_.part->range : byte_range{};
    const auto place_of = [&](std::uint64_t offset) {
        return at_most(text.size(), offset - std::min(offset, offset_));
    };
    const std::uint64_t end = std::min(range.end, saturated_sum(range.start, settings_.max_output));
    const byte_view wanted = text.first(place_of(end)).subspan(place_of(range.start));
    count(text.size());
    return wanted;
}

std::optional<text_piece> file_text::next() {
    if (phase_ == phase::opening) {
        open();
        if (options_.part && options_.part->range.start == options_.part->range.end)
            phase_ = phase::done;
    }
    for (;;) {
        if (failure_)
            std::rethrow_exception(failure_);
        byte_view text;
        if (phase_ == phase::done)
            return std::nullopt;
        if (phase_ == phase::planning) {
            if (const std::optional<text_piece> skipped = plan())
                return skipped;
        } else if (offset_ > enough_ && offset_ < step_text_end_ &&
                   options_.skips.value().is_outside_times()) {
            unread_ = {};
            phase_ = phase::planning;
            count(step_text_end_ - offset_);
        } else if (phase_ != phase::plain) {
            text = decode();
        } else if ((text = unread_.empty() ? read_more() : std::exchange(unread_, {})).empty()) {
            phase_ = phase::done;
        }
        if (!(text = wanted_part_of(text)).empty())
            return text_piece{text};
    }
}

} // namespace aifv::detail
