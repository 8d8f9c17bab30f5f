#include "logs/read/file_kind.hpp"

#include "foreign/formats.hpp"
#include "logs/names.hpp"
#include "logs/read/rotated_name.hpp"
#include "logs/writer_locks.hpp"
#include "query/lines.hpp"
#include "stream/seek/marker_search.hpp"

namespace aifv::detail {
namespace {

/// Just after its start, or at its very end.
bool has_our_markers(const source_file& source, byte_view head, std::uint64_t size) {
    const std::size_t at = find_magic(head);
    if (at < head.size() && parse_unit(head.subspan(at)).is == unit::type::marker)
        return true;
    const std::optional<found_marker> last = last_marker(
        source.bytes(size), size - std::min<std::uint64_t>(size, max_marker_size), size);
    return last && ends_input(*last, size);
}

/// Our writer rotates no file before it has a record.
bool has_lost_records(const source_file& source) {
    if (!source.file.is_open() || source.content.value().size > most_empty_log)
        return false;
    const file_start start = read_file_start(source.file);
    return start.number != 0 && !start.has_records &&
           source.path.filename().native().find(number_tag(start.number)) != std::string::npos &&
           !has_writer(source.file.descriptor());
}

} // namespace

data_format kind_of(const source_file& source, byte_view head, std::uint64_t size,
                    const log_query& query) {
    const std::string name = source.path.filename().string();
    const data_format named = format_of_name(name).value_or(source.number != 0 ? data_format::ours
                                                            : source.has_odd_suffix && !head.empty()
                                                                ? data_format::unreadable
                                                                : data_format::plain);
    const bool trusts_name =
        named == data_format::ours || (named != data_format::plain && query.reads_foreign);
    const bool reads_others = query.reads_plain || query.rotated || source.is_rotated;
    if (head.empty()) {
        const bool is_regular = source.file.is_open() && source.file.facts().is_regular;
        if (trusts_name && is_regular && (source.is_rotated || ends_in_rotation_tag(name)) &&
            !has_writer(source.file.descriptor()))
            return named;
        return reads_others || (is_regular && has_reading_flag(query)) ? data_format::plain
                                                                       : data_format::ours;
    }
    const data_format shown = format_of(head);
    if (shown == data_format::ours || !reads_others)
        return data_format::ours;
    if (shown != data_format::plain)
        return query.reads_foreign ? shown : data_format::plain;

    const bool is_text = is_plain_text(head) || !may_have_lines(head); // which takes in UTF-16
    if (!is_text && trusts_name)
        return named;
    if (!is_plain_text(head) && query.decoding.recover && !query.rotated)
        return data_format::ours; // recovery looks for streams in all but text
    return (trusts_name || query.reads_foreign) && has_our_markers(source, head, size)
               ? data_format::ours
               : data_format::plain;
}

bool has_bad_start(const source_file& source) {
    const file_content& content = source.content.value();
    const byte_view head = view_of(content.head);
    if (content.format != data_format::ours)
        return content.format != data_format::plain && content.format != format_of(head);
    const unit first = parse_unit(head);
    if (first.is == unit::type::incomplete && could_be_marker(head))
        return !content.is_live;
    return first.is != unit::type::marker || first.marker.role != marker_role::first ||
           has_lost_records(source);
}

void require_records(const source_file& source) {
    if (source.content.value().format == data_format::ours && has_lost_records(source))
        throw error(error_kind::truncated, source.content->size,
                    "it has been rotated, but has no records left");
}

} // namespace aifv::detail
