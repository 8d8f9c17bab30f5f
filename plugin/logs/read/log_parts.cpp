#include "logs/read/log_parts.hpp"

#include "logs/read/file_text.hpp"
#include "query/foreign_formats.hpp"
#include "stream/seek/last_lines.hpp"
#include "stream/seek/shares.hpp"
#include "stream/seek/stream_layout.hpp"
#include "stream/settings.hpp"

namespace aifv::detail {
namespace {

class locator {
public:
    locator(std::deque<log_part>& files, const log_query& query)
        : files_(files), query_(query), parts_(files.size()) {
        settings_.recover = query.decoding.recover;
        settings_.max_output = query.decoding.max_output;
    }

    std::vector<std::optional<slice>> locate() {
        if (query_.tail)
            locate_tail(*query_.tail);
        else if (query_.range || query_.share)
            locate_range(query_.range ? *query_.range : range_of(query_.share.value()));
        else
            std::ranges::fill(parts_, slice{});
        return std::move(parts_);
    }

private:
    /// The file is open for as long as the work takes. One that has gone counts as empty.
    template <class Work>
    auto with_file(std::size_t index, Work work) {
        log_part& part = files_[index];
        const posix::file borrowed = part.file.is_open() ? posix::file() : open_regular(part.path);
        const posix::file& file = part.file.is_open() ? part.file : borrowed;
        const random_access_input input =
            file.is_open() ? file.random_access() : random_access_input{};
        byte_buffer head;
        const bool is_plain =
            input.size == 0 ||
            (query_.reads_plain &&
             !is_compressed(read_at(input, 0, foreign_sample_size, head), settings_));
        return work(file, input, is_plain);
    }

    void locate_tail(std::uint64_t count) {
        last_lines_finder tail(count);
        for (std::size_t index = files_.size(); index-- > 0 && !tail.is_done();)
            parts_[index] = with_file(
                index, [&](const posix::file&, const random_access_input& input, bool is_plain) {
                    if (is_plain)
                        return tail.take_plain(input);
                    if (!first_marker(input, 0, 1)) // that is left to the decoder to name
                        return slice{};
                    slice found = tail.take_streams(input, query_.decoding);
                    const found_marker last = last_marker(input, 0, input.size).value();
                    found.may_be_unfinished =
                        !settings_.recover &&
                        (last.fields.role != marker_role::end || last.at + last.size != input.size);
                    return found;
                });
    }

    /// Calls visit(text) for the file's text from `offset` on, while that returns true.
    template <class Visit>
    void read_from(std::size_t index, std::uint64_t offset, Visit visit) {
        with_file(index, [&](const posix::file& file, const random_access_input& input,
                             bool is_plain) {
            if (input.size == 0)
                return;
            text_tools tools(settled(with_room_to_skip(settings_)));
            file_text text(file, settings_, tools,
                           {query_.reads_plain,
                            is_plain ? slice{offset} : detail::locate(input, {offset}, settings_)});
            for (std::optional<text_piece> piece; (piece = text.next()) && visit(piece->text);) {
            }
        });
    }

    /// What follows the last marker is decoded, since the file may still be written.
    std::uint64_t size_of(std::size_t index) {
        sizes_.resize(files_.size());
        if (sizes_[index])
            return *sizes_[index];
        std::uint64_t size = with_file(index, [&](const posix::file&,
                                                  const random_access_input& input, bool is_plain) {
            return is_plain ? input.size
                            : stream_layout(input, settings_).entry_for(byte_range{}.end).offset;
        });
        read_from(index, size, [&](byte_view text) { return size += text.size(), true; });
        return *(sizes_[index] = size);
    }

    byte_range range_of(log_share share) {
        std::uint64_t total = 0;
        for (std::size_t index = 0; index < files_.size(); ++index)
            total += size_of(index);
        return share_of(
            total, share.k, share.n, settings_.max_output, [&](std::uint64_t from, auto visit) {
                bool goes_on = true;
                for (std::size_t index = 0; index < files_.size() && goes_on;
                     from -= std::min(from, size_of(index++)))
                    if (from < size_of(index))
                        read_from(index, from,
                                  [&](byte_view text) { return goes_on = visit(text); });
            });
    }

    void locate_range(byte_range range) {
        for (std::size_t index = 0; index < files_.size(); ++index) {
            const std::uint64_t size =
                index + 1 == files_.size() ? byte_range{}.end : size_of(index);
            if (range.start < size || index + 1 == files_.size())
                parts_[index] =
                    with_file(index, [&](const posix::file&, const random_access_input& input,
                                         bool is_plain) {
                        return is_plain ? slice{range.start, {0, range.end - range.start}}
                                        : detail::locate(input, range, query_.decoding);
                    });
            if (range.end <= size)
                break;
            range = {range.start - std::min(range.start, size), range.end - size};
        }
    }

    std::deque<log_part>& files_;
    const log_query& query_;
    params settings_;
    std::vector<std::optional<slice>> parts_;
    std::vector<std::optional<std::uint64_t>> sizes_;
};

} // namespace

std::vector<std::optional<slice>> locate_parts(std::deque<log_part>& files,
                                               const log_query& query) {
    return locator(files, query).locate();
}

bool ensure_open(log_part& part) {
    if (!part.input && !part.file.is_open())
        part.file = open_regular(part.path);
    return part.input || part.file.is_open();
}

} // namespace aifv::detail
