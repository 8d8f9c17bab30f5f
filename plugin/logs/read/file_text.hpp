#pragma once

#include "logs/read/file_decoder.hpp"
#include "logs/read/source_file.hpp"
#include "stream/seek/text_reader.hpp"

namespace aifv::detail {

/// Whether a file's text can be entered in the middle.
inline bool has_entry_points(const source_file& source) {
    const data_format format = source.content.value().format;
    return format == data_format::plain || (format == data_format::ours && !source.wraps_ours);
}

/// Starts the decoder on a file of this kind.
void start_decoder(file_decoder& decoder, const source_file& source, data_format format,
                   byte_view head, const log_query& query, const input_start& start);

/// Reads the text of one open file once.
class file_text {
public:
    /// All that it is given must outlive it. Without a slice, the file is read as a pipe is, from
    /// where its descriptor stands.
    file_text(source_file& source, const log_query& query, file_decoder& decoder,
              const std::optional<slice>& part, std::optional<skip_rules> skips = {});

    /// Nothing at the end. The text lasts until the next call.
    std::optional<text_piece> next() { return reader_.value().next(); }
    [[nodiscard]] std::uint64_t position() const { return position_; }
    [[nodiscard]] bool lacks_inner_end() const { return decoder_.lacks_inner_end(); }

private:
    byte_view read_head();
    input_chunk read_on();
    input_chunk read_beyond_settled();

    source_file& source_;
    file_decoder& decoder_;
    random_access_input input_;
    input_source slice_source_;
    byte_view unread_head_;
    bool has_met_end_ = false; ///< A terminal would wait for it a second time.
    std::uint64_t position_ = 0;
    std::optional<text_reader> reader_;
};

/// Looks into files on the side, with a decoder of its own and none of the query's call-backs.
class previewer {
public:
    explicit previewer(const log_query& query);

    [[nodiscard]] const log_query& query() const { return query_; }

    /// Calls visit(text) on a slice of the file while that returns true. A file that has gone has
    /// no text. Throws aifv::error or std::system_error.
    void read(source_file& source, const slice& part, const std::function<bool(byte_view)>& visit);

    struct sample {
        std::string text;
        std::optional<error_kind> fault; ///< That ended it.
    };
    /// Up to `size` bytes of a slice. Damage is left for the real reading to report.
    sample take_sample(source_file& source, const slice& part, std::size_t size);

private:
    log_query query_;
    std::optional<file_decoder> decoder_;
};

} // namespace aifv::detail
