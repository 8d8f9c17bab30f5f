#include "stream/seek/text_reader.hpp"

#include "stream/decode/output_limit.hpp"
#include "stream/settings.hpp"
#include "support/spans.hpp"

namespace aifv::detail {

std::optional<text_piece> text_reader::next() {
    const std::uint64_t end = std::min(range_.end, saturated_sum(range_.start, max_output_));
    while (range_.start != range_.end) {
        check_skipped(std::min(offset_, range_.start), max_output_);
        if (offset_ > end && end < range_.end)
            throw over_output_limit(0, max_output_);
        if (offset_ >= range_.end)
            break;
        if (std::optional<text_piece> piece = decoder_.next(unread_.bytes, unread_.ahead)) {
            const std::uint64_t first = std::exchange(offset_, offset_ + piece->size());
            const auto place_of = [&](std::uint64_t offset) {
                return at_most(piece->text.size(), offset - std::min(offset, first));
            };
            piece->text = piece->text.first(place_of(end)).subspan(place_of(range_.start));
            if (piece->size() != 0)
                return piece;
        } else if (std::exchange(is_source_dry_, false)) {
            break;
        } else {
            unread_ = source_();
            is_source_dry_ = unread_.bytes.empty();
        }
    }
    return std::nullopt;
}

input_source source_of(const random_access_input& input, const slice& part, byte_buffer& buffer,
                       std::uint64_t& position, std::size_t chunk_size) {
    position = std::min(part.position, input.size);
    return [&input, part, &buffer, &position, chunk_size] {
        if (position == input.size)
            return input_chunk{{}, part.may_be_unfinished ? then::flush : then::finish};
        // Threads need not read ahead beyond the slice.
        const std::uint64_t left =
            position < part.likely_end ? part.likely_end - position : chunk_size;
        const byte_view bytes = read_at(input, position, at_most(chunk_size, left), buffer);
        position += bytes.size();
        return input_chunk{bytes, position == part.likely_end ? then::flush : then::more};
    };
}

slice_text::slice_text(const random_access_input& input, const slice& part, const params& settings,
                       std::uint64_t max_output, text_prefilter* texts)
    : decoder_(settled(settings)),
      reader_(decoder_, source_of(input, part, buffer_, position_), part.range, max_output) {
    decoder_.restart(
        {part.position, true, texts == nullptr ? std::nullopt : std::optional(skip_rules{texts})});
}

} // namespace aifv::detail
