#pragma once

#include <aifv/log_reader.hpp>

#include "logs/read/time_range.hpp"

namespace aifv::detail {

/// Collects the start of a text until it is clear where its times are. The result depends only on
/// the text, and not on how that is split.
class time_learner {
public:
    explicit time_learner(std::string after) : after_(std::move(after)) {}

    /// Returns true once more text would change nothing.
    bool add(byte_view text);
    /// What the text so far shows.
    const time_detector::finding& finding();
    [[nodiscard]] bool is_sure() { return finding().is == time_detector::verdict::sure; }
    [[nodiscard]] byte_view text() const { return text_.view(); }
    /// Throws the error_kind::not_searchable that says why it is not sure.
    [[noreturn]] void refuse();
    /// Which time it has taken, by its first example.
    [[nodiscard]] std::string describe(const time_range& range);
    /// The name after its first time, if that is of a zone that is neither known nor the local one.
    [[nodiscard]] std::string foreign_zone();

private:
    void examine(std::size_t size);
    [[nodiscard]] std::string example_of(const time_rule& rule) const;

    std::string after_;
    byte_buffer text_;
    std::size_t next_sample_ = 16384;
    std::size_t examined_ = 0;
    time_detector detector_;
    time_detector::finding found_;
};

/// Keeps the records of a range of times. A line without a time belongs to the record before it.
class time_filter {
public:
    explicit time_filter(const log_query& query) : range_(query.since, query.until) {}

    void reset();
    [[nodiscard]] time_range& range() { return range_; }
    [[nodiscard]] bool has_rule() const { return records_.has_value(); }
    [[nodiscard]] const time_rule& rule() const { return records_.value().rule(); }
    void use(const time_rule& rule);
    void start_file() {
        last_clock_ = 0;
        last_yearless_.reset();
    }

    /// Takes whole lines. What it returns lasts until the next call, if they do.
    byte_view take(byte_view lines);
    /// The same, but it keeps no further record.
    byte_view take_rest_of_record(byte_view lines);
    /// For lines that end outside the range, or whose last record is not needed.
    void pass_over() {
        is_inside_ = false;
        last_yearless_.reset();
    }
    /// Whether times without a year have run past the date of their file, so that those before are
    /// over a year old. It is told once.
    bool has_outrun_year() { return std::exchange(has_outrun_year_, false); }
    [[nodiscard]] bool is_inside() const { return is_inside_; }
    /// As skip_rules::times.
    [[nodiscard]] std::optional<std::uint64_t> wanted_size(const time_summary& times) const;

private:
    void check_order(const logged_time& time);

    time_range range_;
    std::optional<record_finder> records_;
    bool is_inside_ = false;
    std::int64_t last_clock_ = 0;               ///< Of a record without a date.
    std::optional<std::int64_t> last_yearless_; ///< With its year filled in.
    bool has_outrun_year_ = false;
    byte_buffer kept_;
};

} // namespace aifv::detail
