#include "logs/read/evidence.hpp"

#include "logs/read/time_filter.hpp"
#include "query/lines.hpp"
#include "stream/seek/last_lines.hpp"

namespace aifv::detail {
namespace {

enum class end : std::uint8_t { first, last };

/// Of one end of `text`, whose times stand where those of the file's opening do.
std::optional<instant> time_in(std::string text, end wanted, rotated_file& file,
                               previewer& preview) {
    time_learner learner(preview.query().time_after);
    const std::string& opening = opening_of(file, preview);
    learner.add(view_of(opening));
    if (opening.empty() || !learner.is_sure())
        return std::nullopt;
    record_finder records(learner.finding().rule.value());
    std::optional<logged_time> written;
    text += '\n';
    for (std::size_t from = 0; !written || wanted == end::last;) {
        const auto found = records.next(view_of(text), from);
        if (!found || found->end + 1 == text.size()) // the sample may end inside that one
            break;
        written = found->time;
    }
    if (!written)
        return std::nullopt;
    const std::int64_t changed =
        std::chrono::floor<std::chrono::seconds>(file.source.stamp.changed).count();
    time_range calendar({}, {});
    calendar.set_file_time(changed);
    const std::optional<instant> time = in_utc(calendar.completed(*written));
    constexpr std::int64_t year_2000 = 946'684'800;
    // A clock without a date gets the file's, which is sure only just before its last change.
    const bool is_sure =
        time && (written->frame == time_frame::dateless ? std::abs(changed - time->seconds) < 120
                                                        : time->seconds >= year_2000);
    return is_sure ? time : std::nullopt;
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
