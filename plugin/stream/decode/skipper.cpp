#include "stream/decode/skipper.hpp"

#include "stream/decode/output_limit.hpp"
#include "stream/format/check_chain.hpp"
#include "stream/format/summary_format.hpp"
#include "stream/loaded_dictionary.hpp"
#include "support/spans.hpp"

namespace aifv::detail {
namespace {

// Rather than hold more than this in memory, it has it decoded.
constexpr std::size_t largest_segment = std::size_t{12} << 20;
constexpr std::size_t most_waiting_bytes = std::size_t{16} << 20;
constexpr std::size_t most_waiting_segments = 1024;

constexpr std::size_t refill_size = std::size_t{256} << 10;

} // namespace

void skipper::restart(const input_start& start) {
    rules_ = start.skips.value();
    is_at_hand_ = start.is_at_hand;
    held_.clear();
    held_start_ = start_ = cursor_ = start.position;
    text_size_ = 0;
    lines_due_ = rules_.is_first ? 0 : rules_.context.value_or(0);
    arrival_.reset();
    threads_.retire();
    closed_.clear();
    waiting_.clear();
    decided_.clear();
    passes_everything_ = false;
}

/// In a forked child no verdict will come from them, so their segments are decoded.
void skipper::forget_lost_threads() {
    if (!threads_.has_lost_threads())
        return;
    threads_.retire();
    for (closed_segment& judged : closed_)
        abandon(judged.lacks_texts);
}

byte_view skipper::held(std::uint64_t from, std::uint64_t to) const {
    return held_.view().subspan(static_cast<std::size_t>(from - held_start_),
                                static_cast<std::size_t>(to - from));
}

bool skipper::holds_only_stream_end() const {
    return !arrival_ && start_ != cursor_ && cursor_ == held_end();
}

std::optional<bool> skipper::is_between_streams() const {
    return passes_everything_ ? std::nullopt : std::optional(holds_only_stream_end());
}

void skipper::refill(byte_view& in) {
    const std::uint64_t needed = !waiting_.empty()  ? waiting_.front().start
                                 : !closed_.empty() ? closed_.front().whole.start
                                                    : start_;
    held_.drop_front(static_cast<std::size_t>(needed - std::exchange(held_start_, needed)));
    const std::size_t size = std::min(in.size(), refill_size);
    held_.append(in.first(size));
    in = in.subspan(size);
}

std::optional<skipper::step> skipper::next(byte_view& in, then ahead) {
    forget_lost_threads();
    while (decided_.empty() && !passes_everything_)
        if (!advance(in, ahead) && decided_.empty())
            return std::nullopt;
    if (decided_.empty()) {
        start_ += in.size();
        return in.empty() ? std::nullopt
                          : std::optional(step{start_ - in.size(), std::exchange(in, in.last(0))});
    }
    segment first = decided_.front();
    decided_.pop_front();
    first.plan.position = first.start;
    first.plan.is_skip = !first.is_wanted;
    first.plan.bytes = first.is_wanted ? held(first.start, first.end) : byte_view{};
    return first.plan;
}

/// Takes one unit, or more input. Returns false if there is neither.
bool skipper::advance(byte_view& in, then ahead) {
    const byte_view bytes = held(cursor_, held_end());
    const unit found = parse_unit(bytes);
    const bool is_marker = found.is == unit::type::marker;
    const bool is_first = is_marker && found.marker.role == marker_role::first;
    if (found.is == unit::type::incomplete && (arrival_ || could_be_marker(bytes))) {
        if (arrival_ && (arrival_->is_passing || cursor_ - start_ > largest_segment))
            pass_blocks(*arrival_);
        if (in.empty())
            return pause(ahead);
        if (decided_.empty())
            refill(in);
    } else if (found.is == unit::type::block && arrival_) {
        if (!arrival_->is_passing)
            arrival_->link = check_chain::link_after(arrival_->link, bytes.first(found.size));
        arrival_->has_flushed_block = arrival_->has_flushed_block || found.block.flushed;
        arrival_->last_block = std::exchange(cursor_, cursor_ + found.size);
    } else if (is_marker && arrival_ && !is_first) {
        // A segment that ends in mid-line can be skipped only if nothing goes on with that line.
        const bool may_end_text = found.marker.role == marker_role::end && rules_.is_last &&
                                  found.size == bytes.size() && in.empty();
        if (may_end_text && ahead == then::more && !found.marker.after_line &&
            !arrival_->is_passing && cursor_ != arrival_->blocks_start)
            return decide_all() || pause(ahead);
        close(*arrival_, found, may_end_text && ahead == then::finish);
    } else if (is_marker && !arrival_ && (is_first || (cursor_ == start_ && cursor_ != 0))) {
        open(found);
    } else {
        pass_everything(true);
    }
    return true;
}

/// When the input so far has run out. Returns whether that has changed anything.
bool skipper::pause(then ahead) {
    if (ahead == then::finish) {
        pass_everything(!rules_.is_last || !holds_only_stream_end());
        return true;
    }
    const bool is_due =
        ahead == then::flush || !arrival_ || (arrival_->has_flushed_block && !is_at_hand_);
    if (is_due && decide_all())
        return true;
    if (!arrival_ && ahead == then::flush)
        release_waiting(true, true);
    if (!arrival_ || arrival_->is_passing)
        return false;
    const byte_view blocks = held(arrival_->blocks_start, cursor_);
    if (ahead == then::more &&
        (is_at_hand_ || blocks.empty() ||
         (rules_.texts != nullptr && rules_.starts_line && lines_due_ == 0 &&
          rules_.texts->may_wait(blocks, arrival_->has_flushed_block, threads_.size() > 1))))
        return false;
    pass_blocks(*arrival_);
    return true;
}

void skipper::open(const unit& found) {
    // Messages come many together, and are too short to be worth skipping.
    if (found.marker.message_size || !can_read(found.marker, dictionary_))
        return pass_everything(true);
    cursor_ += found.size;
    if (found.marker.role == marker_role::end)
        return;
    arrival_ = {found.marker, cursor_, cursor_, found.marker.offset};
    if (!feature::skippable_segments.is_in(found.marker.version))
        pass_blocks(*arrival_);
    else if (rules_.texts != nullptr)
        rules_.texts->start(found.marker, origin_for(found.marker, dictionary_));
}

/// Leaves the cursor at the closing marker, which also opens what comes next.
void skipper::close(arrival& last, const unit& found, bool ends_text) {
    const marker& opening = last.opening;
    const marker& closing = found.marker;
    const std::uint64_t size = closing.offset - opening.offset;
    // All that may come before the opening marker is the end of the stream before.
    const unit before = last.is_passing ? unit{} : parse_unit(held(start_, cursor_));
    const std::uint64_t opening_at =
        start_ + (before.marker.role == marker_role::end ? before.size : 0);
    if (!last.is_passing && (closing.version != opening.version ||
                             (closing.dictionary && closing.dictionary != opening.dictionary) ||
                             closing.link != static_cast<std::uint32_t>(last.link) ||
                             closing.position != opening.position + cursor_ - opening_at ||
                             size > segment_limit(closing.version)))
        return pass_everything(true);

    segment whole{start_, cursor_ + found.size, {.text_end = text_size_ + size}};
    // A flushed line must not wait, and a small file is read before a thread has warmed up.
    const bool suits_threads = threads_.size() > 1 && size >= least_chunk &&
                               (is_at_hand_ ? cursor_ >= least_chunk : !last.has_flushed_block) &&
                               (closing.role != marker_role::end || !closed_.empty());
    std::future<bool> lacks_texts;
    if (cursor_ == last.blocks_start && size == 0) {
        whole.is_wanted = last.is_passing;
        whole.is_counted = true;
    } else if (std::exchange(rules_.starts_line, closing.after_line) &&
               (closing.after_line || ends_text) && !last.is_passing &&
               cursor_ != last.blocks_start) {
        lacks_texts = judge(whole, last, suits_threads ? &threads_ : nullptr);
    } else {
        rules_.starts_in_wanted_record = true;
    }
    text_size_ += size;
    start_ = cursor_;
    closed_.push_back({whole, last.is_passing, std::move(lacks_texts)});
    arrival_.reset();
    if (!suits_threads || !closed_.back().lacks_texts.valid())
        decide_all();
    else if (closed_.size() > threads_.queue_limit())
        decide_oldest();
}

/// Returns whether there was any closed segment.
bool skipper::decide_all() {
    const bool has_any = !closed_.empty();
    while (!closed_.empty())
        decide_oldest();
    threads_.retire();
    return has_any;
}

void skipper::decide_oldest() {
    auto [whole, has_passed, lacks_texts] = std::move(closed_.front());
    closed_.pop_front();
    whole.is_wanted = whole.is_wanted && !(lacks_texts.valid() && lacks_texts.get());
    if (!whole.is_wanted && (lines_due_ == 0 || rules_.times))
        return hold(whole);
    if (!has_passed)
        release_waiting(true, !whole.starts_with_record);
    lines_due_ = std::exchange(whole.is_wanted, true)
                     ? rules_.context.value_or(0)
                     : lines_due_ - std::min(lines_due_, whole.plan.lines);
    decided_.push_back(whole);
}

/// Goes by the summary, and returns what is still to be learnt of the texts.
std::future<bool> skipper::judge(segment& found, const arrival& last, thread_pool* threads) {
    const byte_view frame = held(last.last_block, cursor_);
    const block_header header = parse_unit(frame).block;
    const std::optional<summary> known =
        header.is_summary() && feature::summaries.is_in(last.opening.version)
            ? read_summary(payload_of(header, frame, unmasked_))
            : std::nullopt;
    const std::optional<std::uint64_t> enough =
        rules_.times && known && known->times ? rules_.times(*known->times) : std::nullopt;
    if (enough) {
        found.plan.times = std::make_shared<const time_summary>(*known->times);
        found.has_records = known->times->has_records();
        found.starts_with_record = known->times->starts_with_record;
        found.is_in_time =
            *enough != 0 || (rules_.starts_in_wanted_record && !found.starts_with_record);
        if (saturated_sum(text_size_, *enough) < found.plan.text_end)
            found.plan.enough = text_size_ + *enough;
    }
    rules_.starts_in_wanted_record = found.has_records ? enough.value_or(1) != 0 : found.is_in_time;
    // Lines of other times are never numbered, so a summary cannot count those of the wanted ones.
    found.is_counted = !found.is_in_time || (known && !rules_.times);
    found.is_wanted = found.is_in_time;
    found.plan.lines = found.is_in_time && known ? known->line_feeds : 0;
    if (!found.is_in_time || rules_.texts == nullptr || (rules_.context && rules_.times))
        return {};
    return rules_.texts->rules_out(held(last.blocks_start, cursor_), known, threads);
}

void skipper::pass_blocks(arrival& open) {
    decide_all();
    if (!std::exchange(open.is_passing, true))
        release_waiting(true, true);
    if (start_ != cursor_)
        decided_.push_back({std::exchange(start_, cursor_), cursor_});
}

void skipper::pass_everything(bool may_have_text) {
    decide_all();
    release_waiting(may_have_text, may_have_text);
    if (start_ != held_end())
        decided_.push_back({std::exchange(start_, held_end()), held_end()});
    passes_everything_ = true;
}

/// Lets go of the segments that nothing later can need any more.
void skipper::hold(const segment& unwanted) {
    waiting_.push_back(unwanted);
    for (std::size_t count = first_needed(true);
         count != 0 && (waiting_.front().is_counted || !rules_.context); --count) {
        decided_.push_back(waiting_.front());
        waiting_.pop_front();
    }
    if (!waiting_.empty() && (waiting_.size() > most_waiting_segments ||
                              start_ - waiting_.front().start > most_waiting_bytes))
        release_waiting(true, true);
}

/// The index of the first waiting segment that must be decoded if the one after them all is wanted.
std::size_t skipper::first_needed(bool needs_record) const {
    std::uint64_t lines = rules_.times ? 0 : rules_.context.value_or(0);
    std::size_t first = waiting_.size();
    for (; first != 0; --first) {
        const segment& earlier = waiting_[first - 1];
        needs_record = needs_record && rules_.times && earlier.is_in_time;
        if (lines == 0 && !needs_record)
            break;
        lines -= std::min(lines, earlier.plan.lines);
        needs_record = needs_record && !earlier.has_records;
    }
    return first;
}

/// Call before what is decoded next.
void skipper::release_waiting(bool needs_lines, bool needs_record) {
    const std::size_t first = needs_lines ? first_needed(needs_record) : waiting_.size();
    for (std::size_t index = 0; index < waiting_.size(); ++index) {
        segment& earlier = decided_.emplace_back(waiting_[index]);
        earlier.is_wanted =
            index >= first || (needs_lines && rules_.context && !earlier.is_counted);
    }
    waiting_.clear();
}

} // namespace aifv::detail
