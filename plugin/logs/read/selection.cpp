#include "logs/read/selection.hpp"

#include "logs/read/file_kind.hpp"
#include "query/lines.hpp"
#include "stream/seek/last_lines.hpp"
#include "stream/seek/shares.hpp"
#include "stream/seek/stream_layout.hpp"

namespace aifv::detail {
namespace {

class selector {
public:
    selector(std::deque<file_part>& parts, const log_query& query, previewer& preview,
             const std::function<void(const source_file&)>& on_file)
        : parts_(parts), query_(query), preview_(preview), on_file_(on_file), sizes_(parts.size()) {
    }

    void select_tail(std::uint64_t count) {
        last_lines_finder tail(count);
        for (std::size_t index = parts_.size(); index-- > 0;) {
            parts_[index].is_wanted = !tail.is_done();
            if (parts_[index].is_wanted)
                with_file(index, [&](file_part& part) { take_tail(part, tail, count); });
        }
    }

    void select_range(byte_range range) {
        for (std::size_t index = 0; index < parts_.size(); ++index) {
            const bool is_last = index + 1 == parts_.size();
            const std::uint64_t size =
                is_last || range.end == 0 ? byte_range{}.end : size_of(index);
            // A file that seems to have no text may have a fault to report.
            parts_[index].is_wanted = range.end != 0 && (range.start < size || range.start == 0);
            if (parts_[index].is_wanted)
                with_file(index, [&](file_part& part) {
                    part.where = slice_of(part.source, range, query_);
                });
            range = {range.start - std::min(range.start, size),
                     range.end - std::min(range.end, size)};
        }
    }

    byte_range range_of(log_share share) {
        std::uint64_t total = 0;
        for (std::size_t index = 0; index < parts_.size(); ++index)
            total += size_of(index);
        const auto read_text_from = [&](std::uint64_t from, const auto& visit) {
            bool goes_on = true;
            for (std::size_t index = 0; index < parts_.size() && goes_on;
                 from -= std::min(from, size_of(index++)))
                if (from < size_of(index))
                    read_from(index, from, [&](byte_view text) { return goes_on = visit(text); });
        };
        return share_of(total, share.k, share.n, query_.decoding.max_output, read_text_from);
    }

private:
    /// The file is open for as long as the work takes. One that has gone counts as empty.
    template <class Work>
    void with_file(std::size_t index, Work work) {
        source_file& source = parts_[index].source;
        on_file_(source);
        try {
            if (const borrowed_file is_there{source}) {
                source.examine(query_);
                work(parts_[index]);
            }
        } catch (const std::system_error& failure) {
            if (!is_recoverable(failure, query_))
                throw;
        }
    }

    void take_tail(file_part& part, last_lines_finder& tail, std::uint64_t count) {
        const file_content& content = part.source.content.value();
        const random_access_input bytes = part.source.bytes(content.settled_size);
        if (!has_entry_points(part.source)) {
            file_decoder decoder(preview_.query().decoding);
            file_text whole(part.source, preview_.query(), decoder, slice{});
            held_lines& held = part.held.emplace(held_lines::of(whole, saturated_sum(count, 1)));
            const auto start = static_cast<std::size_t>(tail.take_text(held.text.view()));
            held.text.drop_front(start);
            part.where = slice{.range = {held.offset += start}};
        } else if (content.format == data_format::plain) {
            part.where = tail.take_plain(bytes);
        } else if (query_.decoding.recover || !has_bad_start(part.source)) {
            part.where = tail.take_streams(bytes, query_.decoding);
        }
    }

    void read_from(std::size_t index, std::uint64_t offset,
                   const std::function<bool(byte_view)>& visit) {
        with_file(index, [&](file_part& part) {
            preview_.read(part.source, slice_of(part.source, {offset}, preview_.query()), visit);
        });
    }

    /// What follows the last marker is decoded, since the file may still be written.
    std::uint64_t size_of(std::size_t index) {
        if (const std::optional<std::uint64_t> known = sizes_[index])
            return *known;
        std::uint64_t size = 0;
        with_file(index, [&](file_part& part) {
            const file_content& content = part.source.content.value();
            const random_access_input bytes = part.source.bytes(content.settled_size);
            if (has_entry_points(part.source))
                size =
                    content.format == data_format::plain
                        ? bytes.size
                        : stream_layout(bytes, query_.decoding).entry_for(byte_range{}.end).offset;
        });
        read_from(index, size, [&](byte_view text) { return size += text.size(), true; });
        sizes_[index] = size;
        return size;
    }

    std::deque<file_part>& parts_;
    const log_query& query_;
    previewer& preview_;
    const std::function<void(const source_file&)>& on_file_;
    std::vector<std::optional<std::uint64_t>> sizes_;
};

} // namespace

held_lines held_lines::of(file_text& whole, std::uint64_t count) {
    held_lines held;
    const auto drop_early_lines = [&] {
        const std::size_t early = held.text.size() - last_lines(held.text.view(), count).size();
        held.text.drop_front(early);
        held.offset += early;
    };
    try {
        for (std::size_t kept = 0; const std::optional<text_piece> piece = whole.next();) {
            held.text.append(piece->text);
            if (held.text.size() / 2 > kept) {
                drop_early_lines();
                kept = held.text.size();
            }
        }
    } catch (const error&) {
        held.failure = std::current_exception();
    }
    drop_early_lines();
    held.position = whole.position();
    held.lacks_inner_end = whole.lacks_inner_end();
    return held;
}

void select_parts(std::deque<file_part>& parts, const log_query& query, previewer& preview,
                  const std::function<void(const source_file&)>& on_file) {
    selector select(parts, query, preview, on_file);
    if (query.tail)
        select.select_tail(*query.tail);
    else if (query.range)
        select.select_range(*query.range);
    else if (query.share)
        select.select_range(select.range_of(*query.share));
}

slice slice_of(source_file& source, byte_range range, const log_query& query) {
    const file_content& content = source.examine(query);
    if (!has_entry_points(source))
        return {.range = range};
    return content.format == data_format::plain
               ? slice{range.start, {0, range.end - range.start}}
               : locate(source.bytes(content.settled_size), range, query.decoding);
}

bool is_recoverable(const std::system_error& failure, const log_query& query) {
    const auto* const ours = dynamic_cast<const error*>(&failure);
    const bool is_over_output_limit = ours != nullptr && ours->kind() == error_kind::over_limit &&
                                      query.decoding.max_output != params{}.max_output;
    return query.decoding.recover && query.rotated && !is_over_output_limit;
}

} // namespace aifv::detail
