#pragma once

// What a segment says of its times. It states them as they are written, since what they mean
// depends on the reader: on its zone, on the file's date, and on the order of day and month.

#include "query/time/aside_run.hpp"
#include "query/time/record_finder.hpp"

#include <vector>

namespace aifv::detail {

enum class span_kind : std::uint8_t {
    records,
    doubts, ///< Asides that might give a warning.
    strays, ///< Other asides, which are records only for a reader that knows more places.
};

/// The extent of the times of one frame. All are the starts of minutes, in the seconds of a
/// logged_time.
struct time_span {
    missing_part lacks = missing_part::none;
    std::optional<std::int32_t> offset{};
    std::string zone_name{};
    /// If set, it holds only in a log of this order.
    std::optional<date_order> order{};
    span_kind of = span_kind::records;

    std::int64_t last = 0;
    /// For each part of the data, the earliest time in it or after it. So a reader can stop there.
    /// It ends with the last part that has such a time.
    std::vector<std::int64_t> earliest_from{};

    [[nodiscard]] time_frame frame() const { return {lacks, offset, zone_name}; }
};

struct time_summary {
    /// Numbers the rules by which record_finder works. A summary that was made under others is not
    /// used.
    static constexpr std::uint8_t revision = 2;
    static constexpr std::size_t part_size = std::size_t{1} << 20;
    static constexpr std::size_t max_parts = 32;
    static constexpr std::size_t max_spans = 24;

    enum class unread_lines : std::uint8_t { none, between_records, at_an_end };

    own_place own{}; ///< It holds only for a reader that has found at least these places.
    bool starts_with_record = false;
    unread_lines unread = unread_lines::none;
    std::vector<time_span> spans{};

    [[nodiscard]] bool has_records() const {
        return std::ranges::any_of(
            spans, [](const time_span& span) { return span.of == span_kind::records; });
    }
};

/// Gathers the times of one segment after another.
class time_summariser {
public:
    /// Takes the segment's first lines, which add() must then get too.
    void start(byte_view sample);
    /// Takes whole lines, and a list of their ends.
    void add(byte_view lines, const std::uint32_t* ends);
    /// Nothing if it cannot tell.
    std::optional<time_summary> finish();

private:
    void add_line(const line_time& found);
    void cover(const written_time& time, span_kind of);
    void cover(const logged_time& time, std::optional<date_order> order, span_kind of);

    std::optional<record_finder> finder_; ///< Nothing once it has given up.
    time_summary times_;
    aside_run run_;
    /// A single aside gives no warning, so it counts only once another follows it.
    std::optional<written_time> lone_aside_;
    std::string lone_zone_name_;
    std::size_t size_ = 0;
    std::size_t part_ = 0;
    bool has_record_ = false;
    bool ends_unread_ = false;
};

} // namespace aifv::detail
