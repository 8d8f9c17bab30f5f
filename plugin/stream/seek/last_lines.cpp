#include "stream/seek/last_lines.hpp"

#include "query/lines.hpp"
#include "stream/decode/output_limit.hpp"

namespace aifv::detail {

void last_lines_finder::add(line_ends& ends, byte_view text) const {
    const std::uint64_t most = saturated_sum(lacking_, 1);
    for (std::size_t end = text.size() - last_lines(text, saturated_sum(most, 1)).size();
         end < text.size() && (end = line_end(text, end)) != 0;) {
        ends.last.push_back(ends.size + end);
        if (ends.last.size() > most)
            ends.last.pop_front();
    }
    ends.size += text.size();
}

/// A line starts after each line feed, but for one in the very last byte of the whole text.
std::uint64_t last_lines_finder::take(line_ends ends) {
    if (!has_text_ && !ends.last.empty() && ends.last.back() == ends.size)
        ends.last.pop_back();
    has_text_ = has_text_ || ends.size != 0;
    is_done_ = lacking_ <= ends.last.size();
    if (is_done_)
        return lacking_ == 0 ? ends.size : ends.last.end()[-static_cast<std::ptrdiff_t>(lacking_)];
    lacking_ -= ends.last.size();
    return 0;
}

std::uint64_t last_lines_finder::take_text(byte_view text) {
    line_ends ends;
    add(ends, text);
    return take(std::move(ends));
}

slice last_lines_finder::take_plain(const random_access_input& input) {
    byte_buffer buffer;
    std::uint64_t position = input.size;
    std::uint64_t start = 0;
    do {
        const std::uint64_t size = std::min<std::uint64_t>(position, read_size);
        start = take_text(read_at(input, position -= size, size, buffer));
    } while (position != 0 && !is_done_);
    return {position + start};
}

slice last_lines_finder::take_streams(const random_access_input& input, const params& settings) {
    const params counting = with_room_to_skip({.recover = settings.recover,
                                               .max_output = settings.max_output,
                                               .dictionary = settings.dictionary});
    slice found{input.size};
    std::uint64_t decoded = 0;
    do {
        const found_marker opening = last_marker(input, 0, found.position).value_or(found_marker{});
        const random_access_input segment{found.position, std::cref(input.read)};
        slice_text text(segment, {.position = opening.at, .may_be_unfinished = true}, counting);
        line_ends ends;
        try {
            while (const std::optional<text_piece> piece = text.next())
                add(ends, piece->text);
        } catch (const error&) {
            if (!text.decoder().serial().has_failed()) // it is the input's own
                throw;
        }
        check_skipped(std::exchange(decoded, decoded + ends.size), settings.max_output);
        found = {opening.at, {take(std::move(ends))}};
        // The marker tells of the line feed before it, which spares decoding one more segment.
        is_done_ = is_done_ || (lacking_ == 1 && has_text_ && opening.fields.after_line);
    } while (found.position != 0 && !is_done_);
    return found;
}

} // namespace aifv::detail
