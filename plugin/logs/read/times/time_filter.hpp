#pragma once

#include <aifv/log_reader.hpp>

#include "logs/read/times/time_doubts.hpp"
#include "logs/read/times/time_extent.hpp"
#include "query/time/time_summary.hpp"

namespace aifv::detail {

/// Throws std::invalid_argument.
time_hints hints_of(const log_query& query);

/// Keeps the records of a range of times. A line without a time belongs to the record before it.
class time_filter {
public:
    /// Throws std::invalid_argument.
    time_filter(const log_query& query, notifier notify);
    time_filter(const time_filter&) = delete;
    time_filter& operator=(const time_filter&) = delete;

    void reset();
    /// Takes the time of the file's last change, which may be set again later.
    void start_file(const time_facts& facts, std::int64_t changed);
    void set_file_time(std::int64_t changed);

    /// Takes whole lines. What it returns lasts until the next call, if they do.
    byte_view take(byte_view lines);
    /// The same, but it keeps no further record.
    byte_view take_rest_of_record(byte_view lines);
    /// For lines that end outside the range, or whose last record is not needed. `times` is the
    /// summary of their segment, if wanted_size() has had one.
    void pass_over(const time_summary* times, bool is_rest_of_segment);
    /// At the end of the text, or of what there is so far.
    void pause() { doubts_.pause(); }

    /// As skip_rules::times.
    std::optional<std::uint64_t> wanted_size(const time_summary& times);

    [[nodiscard]] const time_hints& hints() const { return hints_; }
    [[nodiscard]] const time_range& range() const { return range_; }
    [[nodiscard]] bool is_inside() const { return is_inside_; }
    [[nodiscard]] bool has_fitted_hints() const { return has_fitted_hints_; }
    /// In UTC. Nothing if the last record is not known.
    [[nodiscard]] std::optional<std::int64_t> last_time() const;
    /// Nothing if a record has been in the range, or may have been.
    [[nodiscard]] std::optional<std::string> explain_empty_answer(bool is_part) const;

private:
    judged_time judge(const written_time& time, std::optional<date_order> order);
    judged_time judge(const written_time& time) {
        return judge(time, records_.facts().orders.of(time));
    }
    judged_time judge_aside(const written_time& time);
    /// Returns whether the record is wanted.
    bool add_record(const line_time& record);
    void add_other(const line_time& line);
    /// On which side of the range the span's times lie, from that part on.
    range_side side_of(const time_span& span, std::size_t part);
    [[nodiscard]] bool has_known_order(const time_span& span) const;

    time_hints hints_;
    time_range range_;
    log_calendar calendar_;
    record_finder records_;
    time_doubts doubts_;
    time_extent extent_;
    std::optional<range_side> known_side_; ///< Of the minutes that records_ passes over.
    bool is_inside_ = false;
    bool may_have_answer_ = false;
    bool has_fitted_hints_ = false;
    byte_buffer kept_;
};

} // namespace aifv::detail
