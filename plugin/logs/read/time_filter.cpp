#include "logs/read/time_filter.hpp"

#include "query/lines.hpp"

namespace aifv::detail {
namespace {

using verdict = time_detector::verdict;

constexpr std::size_t largest_sample = std::size_t{4} << 20;
/// A day above the twelfth settles the order of day and month, and may be long in coming.
constexpr std::size_t largest_sample_for_order = std::size_t{64} << 20;

std::string place_of(const time_rule& rule) {
    return rule.is_at_line_start() ? "at the start of a line"
                                   : "after '" + std::string(rule.anchor()) + "'";
}

} // namespace

void time_learner::examine(std::size_t size) {
    examined_ = size;
    const bool is_all = size == text_.size() && !text_.empty();
    if (is_all)
        *text_.prepare(1) = '\n';
    const byte_view sample(text_.data(), is_all ? size + 1 : line_start(text_.view(), size));
    found_ = detector_.examine(sample, after_);
}

bool time_learner::add(byte_view text) {
    text_.append(text);
    for (; !found_.is_final && text_.size() > next_sample_; next_sample_ *= 4) {
        examine(next_sample_);
        found_.is_final = found_.is_final || next_sample_ >= (found_.is == verdict::order_in_doubt
                                                                  ? largest_sample_for_order
                                                                  : largest_sample);
    }
    return found_.is_final;
}

const time_detector::finding& time_learner::finding() {
    if (!found_.is_final && examined_ != text_.size()) {
        examine(text_.size());
        found_.is_final = false;
    }
    return found_;
}

std::string time_learner::example_of(const time_rule& rule) const {
    const byte_view lines = text_.view().first(line_start(text_.view(), text_.size()));
    std::size_t from = 0;
    const auto first = record_finder(rule).next(lines, from);
    return (first
                ? "'" +
                      std::string(text_of(lines.subspan(first->start, first->end - first->start))) +
                      "' "
                : "the time ") +
           place_of(rule);
}

void time_learner::refuse() {
    const time_detector::finding& found = finding();
    std::string cause = "no time is found after '" + after_ + "'";
    if (found.is == verdict::order_in_doubt)
        cause = "the order of day and month is in doubt in " + example_of(found.rule.value());
    else if (found.is == verdict::field_in_doubt && found.rule == found.rival)
        cause = "the time of a record could be any of several " + place_of(found.rule.value()) +
                "; --time-after with that text takes the first";
    else if (found.is == verdict::field_in_doubt)
        cause = "the time of a record could be " + example_of(found.rule.value()) + " or " +
                example_of(found.rival.value()) + "; --time-after says which";
    else if (after_.empty())
        cause = "no time is found in most of its records" +
                (found.rule ? "; --time-after can choose " + example_of(*found.rule) : "");
    throw error(error_kind::not_searchable, 0, cause);
}

std::string time_learner::describe(const time_range& range) {
    const time_rule& rule = finding().rule.value();
    std::size_t from = 0;
    const auto first =
        record_finder(rule).next(text_.view().first(line_start(text_.view(), text_.size())), from);
    return "takes " + example_of(rule) +
           (first ? " as " + to_text(range.completed(first->time)) : "");
}

std::string time_learner::foreign_zone() {
    const byte_view lines = text_.view().first(line_start(text_.view(), text_.size()));
    std::size_t from = 0;
    const auto first = record_finder(finding().rule.value()).next(lines, from);
    if (!first || first->time.frame == time_frame::utc || lines[first->end] != ' ')
        return {};
    const std::string_view rest = text_of(lines.subspan(first->end + 1));
    const std::string name(rest.substr(0, rest.find_first_of(" \t\r\n])>,;:|\"")));
    return is_foreign_zone(name) ? name : "";
}

void time_filter::reset() {
    records_.reset();
    is_inside_ = false;
}

void time_filter::use(const time_rule& rule) {
    records_.emplace(rule);
}

/// Times that lack a date or a year are right only while the log spans less than one.
void time_filter::check_order(const logged_time& time) {
    if (time.frame == time_frame::dateless &&
        std::exchange(last_clock_, time.at.seconds) - time.at.seconds > seconds_a_day / 2)
        throw error(error_kind::not_searchable, 0,
                    "it goes on past midnight, and its times have no dates");
    // A clock that has not been set yet shows the first of January.
    if (time.frame != time_frame::yearless ||
        time.at.seconds - start_of_day(yearless_year, 1, 1).value_or(0) < seconds_a_day)
        return;
    const std::int64_t now = range_.completed(time).at.seconds;
    if (std::exchange(last_yearless_, now).value_or(now) - now > 183 * seconds_a_day)
        has_outrun_year_ = true;
}

byte_view time_filter::take(byte_view lines) {
    kept_.clear();
    std::size_t start = 0; // of the lines since it last went in or out
    std::size_t from = 0;
    // Far from both ends of the range, records that are near each other share their fate.
    bool is_far = false;
    while (const auto found = is_far ? records_.value().next_apart(lines, from)
                                     : records_.value().next(lines, from)) {
        is_far = found->time.frame != time_frame::dateless && !range_.has_end_near(found->time);
        check_order(found->time);
        if (range_.contains(found->time) == is_inside_)
            continue;
        const std::size_t line = line_start(lines, found->start);
        if (std::exchange(is_inside_, !is_inside_))
            kept_.append(lines.subspan(start, line - start));
        start = line;
    }
    const byte_view last = is_inside_ ? lines.subspan(start) : byte_view{};
    if (kept_.empty())
        return last;
    kept_.append(last);
    return kept_.view();
}

byte_view time_filter::take_rest_of_record(byte_view lines) {
    if (!is_inside_)
        return {};
    std::size_t from = 0;
    const auto next = records_.value().next(lines, from);
    is_inside_ = !next;
    return next ? lines.first(line_start(lines, next->start)) : lines;
}

std::optional<std::uint64_t> time_filter::wanted_size(const time_summary& times) const {
    if (!records_ || records_->rule() != times.rule)
        return std::nullopt;
    time_summary rest = times;
    for (std::size_t part = 0; range_.overlaps(rest); ++part) {
        if (part + 1 >= times.parts)
            return std::numeric_limits<std::uint64_t>::max();
        for (std::optional<time_span>& span : rest.spans)
            if (span)
                span->first = times.earliest_from[part + 1];
        if (!range_.overlaps(rest))
            return (part + 1) * time_summary::part_size;
    }
    return 0;
}

} // namespace aifv::detail
