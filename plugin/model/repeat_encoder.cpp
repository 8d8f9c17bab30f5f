#include "model/repeat_encoder.hpp"

#include <functional>

namespace aifv::detail {

void repeat_encoder::reset(bool is_wanted, bool starts_stream, const block_decoder* origin) {
    origin_ = origin;
    earlier_.reset(is_wanted);
    if (starts_stream)
        earlier_.expect_short();
    finder_.reset();
    position_ = 0;
    last_ = {};
    was_misled_ = false;
}

void repeat_encoder::start(byte_view data) {
    rest_ = data;
    all_ = {};
    const auto is_run = [&] { return std::memcmp(data.data(), &data[1], data.size() - 1) == 0; };
    is_searched_ = data.size() >= repeat_finder::least_size && is_allowed() && !is_run();
    if (is_searched_)
        finder_.start(data, position_);
}

void repeat_encoder::note(block_kind kind, byte_view payload, byte_view data) {
    earlier_.add(kind, payload, data);
    rest_ = rest_.subspan(data.size());
    position_ += data.size();
    last_ =
        kind == block_kind::repeat ? repeat_source::from_payload(payload.data()) : repeat_source{};
}

/// A repeat cuts a block in two, and the first one makes both sides decode the segment once more.
/// The models do well on short ones, such as stack traces. So only a stretch that is a notable part
/// of the data so far is worth it.
std::size_t repeat_encoder::least_size() const {
    return std::clamp((position_ + rest_.size()) / (position_ == 0 ? 14 : 24),
                      repeat_finder::least_size, std::size_t{256} << 10);
}

/// The segment, up to the end of rest_.
byte_view repeat_encoder::all_data() {
    if (!all_.empty())
        return all_;
    block_decoder& decoder = decoder_.get();
    const std::span<std::uint8_t> all = earlier_.with_room(
        rest_.size(), [&] { decoder.reset(format_version::usual, origin_); },
        std::bind_front(&block_decoder::decode_again, &decoder));
    std::memcpy(&all[position_], rest_.data(), rest_.size());
    return all_ = all;
}

repeat_encoder::repeat repeat_encoder::extend(byte_view all,
                                              repeat_finder::candidate around) const {
    const std::size_t distance = around.distance;
    std::size_t start = around.position;
    std::size_t end =
        start + common_length(&all[start - distance], &all[start], all.size() - start);
    while (start > std::max(position_, distance) && all[start - 1] == all[start - 1 - distance])
        --start;

    // The models do best on whole lines, and a search needs them.
    const std::size_t most_given_up = std::max<std::size_t>(2048, (end - start) / 4);
    const auto starts_line = [&](std::size_t at) { return at == 0 || all[at - 1] == '\n'; };
    std::size_t first = start;
    while (first < std::min(end, start + most_given_up) &&
           !(starts_line(first) && starts_line(first - distance)))
        ++first;
    std::size_t last = end;
    while (last > first && last + most_given_up > end && !starts_line(last))
        --last;
    const bool is_whole_lines =
        first < last && repeats_whole_lines(all, first, last - first, distance);
    if (is_whole_lines) {
        start = first;
        end = last;
    }
    return {start - position_, end - start, {static_cast<std::uint32_t>(distance), is_whole_lines}};
}

/// Whether the data at hand shows that, so that the earlier data need not be fetched.
bool repeat_encoder::is_plainly_short(repeat_finder::candidate around, std::size_t least) const {
    const std::size_t at = around.position - position_;
    const std::size_t reach = least / 8;
    if (at < around.distance + reach || at + reach > rest_.size())
        return false;
    const auto differs = [&](std::size_t start) {
        return std::memcmp(&rest_[start], &rest_[start - around.distance], reach) != 0;
    };
    return differs(at) && differs(at - reach);
}

repeat_encoder::repeat repeat_encoder::next() {
    const repeat none{rest_.size()};
    if (!is_allowed() || rest_.empty())
        return none;
    const std::size_t least = least_size();
    if (last_.distance != 0 && all_.empty()) {
        // Going on with the last repeat cuts no block, so even a short one pays.
        constexpr std::size_t least_continued = 512;
        const repeat more = extend(all_data(), {position_, last_.distance});
        if (more.size >= least_continued && (more.source.is_whole_lines || !last_.is_whole_lines))
            return more;
    }
    for (std::size_t from = position_; is_searched_;) {
        const std::optional<repeat_finder::candidate> around =
            finder_.next(from, was_misled_ ? 4 * least : least);
        if (!around)
            break;
        if (is_plainly_short(*around, least)) {
            was_misled_ = true;
            continue;
        }
        const repeat found = extend(all_data(), *around);
        // Among lines, a repeat that is not of whole ones keeps a search from skipping its segment.
        const bool hinders = !found.source.is_whole_lines && finder_.has_lines();
        if (found.size >= (hinders ? 4 * least : least - least / 4))
            return found;
        was_misled_ = was_misled_ || found.size < least / 4;
        from = position_ + found.start + found.size;
    }
    return none;
}

} // namespace aifv::detail
