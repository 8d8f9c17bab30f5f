#pragma once

#include "logs/read/notifier.hpp"
#include "logs/read/times/time_range.hpp"
#include "query/time/aside_run.hpp"

#include <bitset>

namespace aifv::detail {

/// What a reader has made of a line's time.
struct judged_time {
    placed_time placed; ///< Of several readings, the one that counts.
    range_side side = range_side::before;
    bool is_in_doubt = false;     ///< Another reading would put it in or out of the range.
    bool is_whole_minute = false; ///< Whether all times of its minute would fare the same.
};

/// Says where the records that are given may not be the right ones. It sees the lines that have
/// times, and tells each kind of doubt once for a file.
class time_doubts {
public:
    /// The range must outlive it.
    time_doubts(const time_range& range, notifier notify)
        : range_(range), notify_(std::move(notify)) {}

    void reset();
    void start_file();
    /// Throws an error_kind::not_searchable if clocks without dates pass midnight.
    void add_record(const line_time& record, const judged_time& time,
                    std::optional<date_order> order);
    /// These return true if the next record has to be seen, even in a minute that is known.
    bool add_aside(const line_time& aside, cursor line, const judged_time& time);
    bool add_unread(const line_time& unread);
    /// For lines that are skipped. Takes the side that all their records are on, if there is one,
    /// and the first one's time.
    void pass_over(std::optional<range_side> side, const std::optional<time_mark>& first = {});
    /// At the end of the text, or of what there is so far.
    void pause();

    /// The time of the last record, if that is known.
    [[nodiscard]] const std::optional<placed_time>& last_time() const { return last_time_; }

private:
    enum class doubt : std::uint8_t {
        unread,
        layout,
        zone,
        order,
        field,
        year,
        day,
        half,
        repeated_hour
    };

    void tell(doubt kind, const std::string& text);
    [[nodiscard]] bool has_told(doubt kind) const { return told_[static_cast<std::size_t>(kind)]; }
    void end_unread(std::optional<range_side> next);
    void end_run(const std::optional<time_mark>& next);
    void check_half(const written_time& written, const placed_time& placed);
    void check_year(const written_time& written, const placed_time& placed);

    const time_range& range_;
    notifier notify_;
    std::bitset<16> told_;

    std::optional<range_side> side_ = range_side::before; ///< Of the last record.
    std::optional<placed_time> last_time_;
    std::string unread_; ///< The warning about the first such line since the last record.

    aside_run run_;
    std::string run_example_;
    bool run_differs_ = false; ///< Some of its lines would fare otherwise as records.

    /// The first aside since the last record that could be one on its own, and would fare
    /// otherwise.
    std::optional<time_mark> suspect_;
    std::string suspect_example_;
    /// The same for a date in prose, in UTC. It counts only if it lies between the two records'.
    std::optional<std::int64_t> in_prose_;
    std::string prose_example_;

    bool was_dateless_ = false;
    std::int64_t last_clock_ = 0; ///< Of a record without a date.
    std::optional<placed_time> last_yearless_;
    std::optional<placed_time> last_with_year_;
};

} // namespace aifv::detail
