#pragma once

#include "logs/read/joined_text.hpp"
#include "logs/read/time_filter.hpp"

namespace aifv::detail {

/// The step of a reader that keeps the records of a range of times. It first learns where a log has
/// its times: by looking ahead in a file, or else by holding lines back.
class record_picker {
public:
    /// The query must outlive it.
    record_picker(const log_query& query, notifier notify)
        : query_(query), notify_(std::move(notify)), times_(query) {}

    void reset();
    /// Before the text starts on its current file. Adds what the times let it skip there.
    void start_file(joined_text& text, skip_rules& skips);
    void set_file_time(std::int64_t seconds) { times_.range().set_file_time(seconds); }

    /// Takes whole lines, or none. What it returns lasts until the next call, if they do.
    byte_view take(byte_view lines, then ahead);
    void pass_over() { times_.pass_over(); }

    /// Whether the lines so far end in a wanted record.
    [[nodiscard]] bool is_inside() const { return times_.is_inside(); }
    /// From now on it wants no further record. Returns is_inside().
    bool stop_at_next_record() { return is_stopping_ = true, is_inside(); }

private:
    void learn_ahead(joined_text& text);
    bool still_fits(joined_text& text, const time_rule& rival);
    byte_view learn_from(byte_view lines, then ahead);
    void adopt(time_learner& sure);

    const log_query& query_;
    notifier notify_;
    time_filter times_;
    std::optional<time_learner> learner_; ///< For a pipe or a followed file.
    bool is_stopping_ = false;
};

} // namespace aifv::detail
