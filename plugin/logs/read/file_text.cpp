#include "logs/read/file_text.hpp"

#include "foreign/formats.hpp"
#include "logs/read/file_kind.hpp"
#include "logs/writer_locks.hpp"
#include "query/lines.hpp"
#include "stream/decode/output_limit.hpp"

namespace aifv::detail {

void start_decoder(file_decoder& decoder, const source_file& source, data_format format,
                   byte_view head, const log_query& query, const input_start& start) {
    const bool is_foreign = format != data_format::plain && format != data_format::ours;
    try {
        decoder.restart(format, head, start, is_foreign || source.wraps_ours);
    } catch (const error&) {
        if (query.needs_lines || has_reading_flag(query))
            require_lines(head);
        throw;
    }
}

file_text::file_text(source_file& source, const log_query& query, file_decoder& decoder,
                     const std::optional<slice>& part, std::optional<skip_rules> skips)
    : source_(source), decoder_(decoder) {
    if (!part) {
        unread_head_ = read_head();
        start_decoder(decoder, source, kind_of(source, unread_head_, 0, query), unread_head_, query,
                      {0, source.file.facts().is_regular, std::move(skips)});
        if (query.reads_foreign) // its end could not be looked at beforehand
            decoder.distrust_plain_input();
        reader_.emplace(
            decoder, [this] { return read_on(); }, byte_range{}, query.decoding.max_output);
        return;
    }
    const file_content& content = source.examine(query);
    require_records(source);
    input_ = source.bytes(content.settled_size);
    slice_source_ = source_of(input_, *part, decoder.input, position_, file_decoder::input_size);
    start_decoder(decoder, source, content.format, view_of(content.head), query,
                  {part->position, true, std::move(skips)});
    const auto next_chunk = [this] {
        const input_chunk chunk = slice_source_();
        return chunk.ahead == then::finish ? read_beyond_settled() : chunk;
    };
    reader_.emplace(decoder, next_chunk, part->range, query.decoding.max_output);
}

/// At the end of the bytes that no writer changes.
input_chunk file_text::read_beyond_settled() {
    const file_content& content = source_.content.value();
    if (content.has_end) {
        if (!source_.still_has(content))
            throw error(error_kind::truncated, 0, "the file was truncated while it was read");
        return {{}, then::finish};
    }
    if (content.is_live)
        return {{}, then::flush};
    // The torn end shows the fault, unless a writer has come by the time that it has been read.
    input_chunk torn{{}, then::finish};
    try {
        torn.bytes =
            read_at(source_.bytes(content.size), position_, max_segment_size, decoder_.input);
    } catch (const error&) {
        if (!source_.has_been_mended())
            throw;
    }
    if (source_.has_been_mended())
        return {{}, then::flush};
    input_.size = position_ += torn.bytes.size();
    return torn.bytes.empty() ? torn : input_chunk{torn.bytes};
}

/// As much as tells the format, but no more, since a line may be waiting.
byte_view file_text::read_head() {
    byte_buffer& head = decoder_.input;
    head.clear();
    for (std::size_t size = 1; size != 0 && could_be_other_format(head.view());) {
        size = source_.file.read({reinterpret_cast<char*>(head.prepare(file_decoder::input_size)),
                                  file_decoder::input_size});
        head.extend(size);
        has_met_end_ = size == 0 && !source_.file.facts().is_regular;
    }
    return head.view();
}

input_chunk file_text::read_on() {
    byte_view bytes = std::exchange(unread_head_, {});
    bool is_live = false;
    if (bytes.empty() && !has_met_end_) {
        decoder_.input.clear();
        const std::span room(
            reinterpret_cast<char*>(decoder_.input.prepare(file_decoder::input_size)),
            file_decoder::input_size);
        std::size_t size = source_.file.read(room);
        if (size == 0 && source_.file.facts().is_regular) {
            // A writer that has gone by now has written its end by now.
            is_live = has_writer(source_.file.descriptor());
            size = is_live ? 0 : source_.file.read(room);
        }
        bytes = {decoder_.input.data(), size};
    }
    position_ += bytes.size();
    return {bytes, !bytes.empty() ? then::more : is_live ? then::flush : then::finish};
}

previewer::previewer(const log_query& query) : query_(query) {
    query_.decoding = with_room_to_skip({.recover = query.decoding.recover,
                                         .max_output = query.decoding.max_output,
                                         .dictionary = query.decoding.dictionary});
    query_.decoding.match = query.decoding.match; // a reading flag has a say in what a file is
}

void previewer::read(source_file& source, const slice& part,
                     const std::function<bool(byte_view)>& visit) {
    const borrowed_file is_there(source);
    if (!is_there)
        return;
    file_text text(source, query_, decoder_ ? *decoder_ : decoder_.emplace(query_.decoding), part);
    for (std::optional<text_piece> piece; (piece = text.next()) && visit(piece->text);) {
    }
}

previewer::sample previewer::take_sample(source_file& source, const slice& part, std::size_t size) {
    sample taken;
    try {
        read(source, part, [&](byte_view text) {
            taken.text += text_of(text).substr(0, size - taken.text.size());
            return taken.text.size() < size;
        });
    } catch (const error& failure) {
        taken.fault = failure.kind();
    } catch (const std::system_error&) {
        taken.fault = error_kind::not_searchable;
    }
    return taken;
}

} // namespace aifv::detail
