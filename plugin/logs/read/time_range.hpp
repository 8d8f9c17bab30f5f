#pragma once

#include "query/summary.hpp"

#include <string>

namespace aifv::detail {

/// The times that are wanted. Each end is kept both in UTC and as the local clock shows it, so a
/// record's time is never converted, and one without a zone compares as it is written.
class time_range {
public:
    /// An empty text leaves that end open. Throws std::invalid_argument.
    time_range(const std::string& since, const std::string& until);

    /// Times that lack a year or a date take it from this, the time of the file's last change.
    void set_file_time(std::int64_t seconds);

    /// The time with its year and date filled in.
    [[nodiscard]] logged_time completed(logged_time time) const;
    [[nodiscard]] bool contains(const logged_time& time) const;
    /// Within time_reader::fine_span.
    [[nodiscard]] bool has_end_near(const logged_time& time) const;
    [[nodiscard]] bool overlaps(const time_summary& times) const;

private:
    /// By time_frame: in UTC, and local.
    using bound = std::array<instant, 2>;

    static bound parse(const std::string& text, const char* name);

    bound since_;
    bound until_;
    std::int64_t file_time_ = 0; ///< Local.
};

/// Whether it looks like the name of a zone, and is not one of the local zone's.
bool is_foreign_zone(const std::string& name);

/// Takes a completed time. Nothing for a local one that comes twice, when summer time ends.
std::optional<instant> in_utc(const logged_time& time);

/// In ISO 8601, for messages.
std::string to_text(const logged_time& time);

} // namespace aifv::detail
