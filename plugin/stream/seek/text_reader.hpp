#pragma once

#include <aifv/detail/slice.hpp>

#include "stream/decode/stream_decoder.hpp"
#include "stream/seek/marker_search.hpp"

namespace aifv::detail {

/// Some input, and what follows it. There are no bytes at its end, or while it has nothing new.
struct input_chunk {
    byte_view bytes{};
    then ahead = then::more;
};
/// What it returns must last until it is called again.
using input_source = std::function<input_chunk()>;

/// The one loop that feeds a decoder from an input. It hands out a range of the text.
class text_reader {
public:
    /// The decoder must outlive it. `max_output` limits the text within the range, and what has to
    /// be decoded to get there.
    text_reader(text_decoder& decoder, input_source source, byte_range range = {},
                std::uint64_t max_output = params{}.max_output)
        : decoder_(decoder), source_(std::move(source)), range_(range), max_output_(max_output) {}

    /// As text_decoder::next. Nothing at the end of the range, and when the source has no bytes;
    /// the next call asks that again.
    std::optional<text_piece> next();

    /// How much of the text it has been through.
    [[nodiscard]] std::uint64_t offset() const { return offset_; }

private:
    text_decoder& decoder_;
    input_source source_;
    byte_range range_;
    std::uint64_t max_output_;
    input_chunk unread_;
    bool is_source_dry_ = false;
    std::uint64_t offset_ = 0;
};

/// The bytes that a slice needs. `position` says how far it has got. All must outlive the source.
input_source source_of(const random_access_input& input, const slice& part, byte_buffer& buffer,
                       std::uint64_t& position, std::size_t chunk_size = read_size);

/// A text_reader on a slice of our own streams, with all that it needs.
class slice_text {
public:
    /// The input must outlive it. `settings` are the decoder's, and `max_output` the reader's.
    slice_text(const random_access_input& input, const slice& part, const params& settings,
               std::uint64_t max_output = params{}.max_output, text_prefilter* texts = nullptr);

    std::optional<text_piece> next() { return reader_.next(); }
    [[nodiscard]] const stream_decoder& decoder() const { return decoder_; }

private:
    stream_decoder decoder_;
    byte_buffer buffer_;
    std::uint64_t position_ = 0;
    text_reader reader_;
};

} // namespace aifv::detail
