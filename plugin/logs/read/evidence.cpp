#include "logs/read/evidence.hpp"

#include "logs/read/times/time_filter.hpp"
#include "logs/read/times/time_learner.hpp"
#include "query/lines.hpp"
#include "stream/seek/last_lines.hpp"

namespace aifv::detail {
namespace {

enum class end : std::uint8_t { first, last };

/// The time at one end of `text`, whose times stand where those of the file's opening do.
std::optional<instant> time_in(std::string text, end wanted, rotated_file& file,
                               previewer& preview) {
    const time_hints hints = hints_of(preview.query());
    time_learner learner(hints);
    learner.add(view_of(opening_of(file, preview)));
    if (!learner.is_sure())
        return std::nullopt;
    const time_facts& facts = learner.survey().facts;
    byte_buffer swapped;
    if (learner.has_cr_lines())
        text = text_of(with_line_ends_swapped(view_of(text), swapped));
    text += '\n';
    record_finder records(hints, facts);
    std::optional<written_time> written;
    for (std::size_t from = 0; !written || wanted == end::last;) {
        const line_time* const found = records.next(view_of(text), from);
        // The sample may end inside that one.
        if (found == nullptr || found->written.end == &view_of(text).back())
            break;
        if (found->role == line_role::record)
            written = found->written;
    }
    if (!written)
        return std::nullopt;
    const std::int64_t changed =
        std::chrono::floor<std::chrono::seconds>(file.source.stamp.changed).count();
    log_calendar calendar;
    calendar.set_file(changed, facts.near_yearless);
    placed_time time;
    written->for_each_reading(facts.orders.of(*written),
                              [&](const logged_time& one) { time = calendar.place(one); });
    const std::int64_t utc = time.earliest_in_utc();
    constexpr std::int64_t year_2000 = 946'684'800;
    // A clock without a date gets the file's, which is sure only just before its last change.
    const bool is_sure =
        time.offsets.is_single() &&
        (written->time.frame.lacks == missing_part::date ? std::abs(changed - utc) < 120
                                                         : utc >= year_2000);
    return is_sure ? std::optional(instant{utc, time.clock.nanoseconds}) : std::nullopt;
}

} // namespace

const std::string& opening_of(rotated_file& file, previewer& preview) {
    while (!file.opening) {
        previewer::sample start = preview.take_sample(file.source, {}, opening_size);
        const bool is_ours =
            start.text.size() >= magic.size() && could_be_marker(view_of(start.text));
        if (is_ours && !std::exchange(file.source.wraps_ours, true))
            continue;
        file.opening = std::move(start.text);
        file.fault = start.fault;
    }
    return *file.opening;
}

std::optional<instant> first_time_of(rotated_file& file, previewer& preview) {
    return time_in(opening_of(file, preview), end::first, file, preview);
}

std::optional<instant> last_time_of(rotated_file& file, previewer& preview) {
    constexpr std::uint64_t enough_lines = 100;
    source_file& source = file.source;
    slice last_lines;
    try {
        const borrowed_file is_there(source);
        if (!is_there || (source.examine(preview.query()), !has_entry_points(source)))
            return std::nullopt;
        const file_content& content = source.content.value();
        const random_access_input bytes = source.bytes(content.settled_size);
        last_lines_finder tail(enough_lines);
        last_lines = content.format == data_format::plain
                         ? tail.take_plain(bytes)
                         : tail.take_streams(bytes, preview.query().decoding);
    } catch (const std::system_error&) {
        return std::nullopt;
    }
    return time_in(preview.take_sample(source, last_lines, max_block_size).text, end::last, file,
                   preview);
}

bool is_contained_in(source_file& part, source_file& whole, const previewer& preview) {
    const log_query& query = preview.query();
    file_decoder part_decoder(query.decoding);
    file_decoder whole_decoder(query.decoding);
    const auto next_of = [](file_text& text) {
        try {
            return text_of(text.next().value_or(text_piece{}).text);
        } catch (const error&) {
            return std::string_view();
        }
    };
    try {
        const borrowed_file has_part(part);
        const borrowed_file has_whole(whole);
        if (!has_part || !has_whole)
            return false;
        file_text part_text(part, query, part_decoder, slice{});
        file_text whole_text(whole, query, whole_decoder, slice{});
        for (std::string_view left, right;;) {
            left = left.empty() ? next_of(part_text) : left;
            right = right.empty() ? next_of(whole_text) : right;
            const std::size_t size = std::min(left.size(), right.size());
            if (size == 0 || !start_alike(left, right))
                return left.empty();
            left.remove_prefix(size);
            right.remove_prefix(size);
        }
    } catch (const std::system_error&) {
        return false;
    }
}

} // namespace aifv::detail
