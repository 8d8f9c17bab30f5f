#pragma once

#include "logs/read/joined_text.hpp"
#include "logs/read/times/time_filter.hpp"
#include "logs/read/times/time_learner.hpp"

namespace aifv::detail {

/// The step of a reader that keeps the records of a range of times. For each file it first learns
/// the facts: by looking ahead, or else by holding the text back. The text goes through admit()
/// before it is cut into lines, through take() after that, and last through restore().
class record_picker {
public:
    /// The query must outlive it. Throws std::invalid_argument.
    record_picker(const log_query& query, notifier notify);

    void reset();
    /// Before the text starts on its current file. Adds what the times let it skip there.
    void start_file(joined_text& text, skip_rules& skips);
    void set_file_time(std::int64_t seconds);

    /// What these three return lasts until their next call, if the text does.
    byte_view admit(byte_view text);
    /// Takes whole lines.
    byte_view take(byte_view lines) {
        return is_stopping_ ? times_.take_rest_of_record(lines) : times_.take(lines);
    }
    byte_view restore(byte_view text) {
        return has_cr_lines_ ? with_line_ends_swapped(text, restored_) : text;
    }
    void pass_over(const text_piece& skipped);

    [[nodiscard]] bool is_holding() const { return phase_ == phase::learning; }
    /// Learns from what it holds, at the end of a file or of what there is so far. After a failure
    /// it refuses nothing, since that is the better cause.
    void stop_holding(then ahead, bool has_failed = false);
    /// Whether the facts of a new file are known, so that begin_file() comes next.
    [[nodiscard]] bool is_ready() const { return phase_ == phase::ready; }
    /// Takes a line that the file before has left unfinished. Whether the new file does not go on
    /// with it, but starts a record.
    [[nodiscard]] bool is_torn(byte_view line);
    /// Returns the text that it has held back.
    byte_view begin_file();

    /// Whether the lines so far end in a wanted record.
    [[nodiscard]] bool is_inside() const { return times_.is_inside(); }
    /// From now on it wants no further record. Returns is_inside().
    bool stop_at_next_record() { return is_stopping_ = true, is_inside(); }

    /// For a tailer: whether no wanted record can come any more.
    [[nodiscard]] bool is_over(bool has_caught_up) const;
    /// When a followed file has nothing new.
    void pause() { times_.pause(); }
    /// Explains an empty answer, but not of a worker's stretch. Throws aifv::error if the query's
    /// time_after or time_format has fitted no line.
    void finish(bool is_stretch);

private:
    enum class phase : std::uint8_t { learning, ready, reading };

    void learn_ahead(joined_text& text);
    std::optional<time_facts> facts_of_later_file(joined_text& text, bool needs_order);
    void settle(std::optional<time_facts> borrowed);
    [[noreturn]] void refuse_hints() const;

    const log_query& query_;
    notifier notify_;
    time_filter times_;
    std::int64_t started_; ///< In seconds since 1970.

    phase phase_ = phase::reading;
    std::optional<time_learner> learner_;
    std::optional<time_facts> facts_; ///< Of the last file that has shown any.
    std::int64_t file_time_ = 0;
    bool has_held_text_ = false;
    bool is_last_file_ = false;
    bool is_at_file_start_ = false;
    bool has_cr_lines_ = false;
    bool is_stopping_ = false;
    byte_buffer swapped_;
    byte_buffer restored_;
};

} // namespace aifv::detail
