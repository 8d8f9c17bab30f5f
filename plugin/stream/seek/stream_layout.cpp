#include "stream/seek/stream_layout.hpp"

namespace aifv::detail {

stream_layout::stream_layout(const random_access_input& input, const params& settings)
    : input_(input) {
    try {
        if (!settings.recover)
            streams_ = find_streams();
    } catch (const error&) { // decoding from the start meets it again, after the good data
    }
}

/// Each marker tells where its stream starts, and the marker before that ends the stream before.
/// Returns nothing if damage breaks that chain.
std::vector<stream_layout::extent> stream_layout::find_streams() const {
    std::vector<extent> streams;
    for (std::uint64_t end = input_.size; end > 0; end = streams.back().start) {
        const auto last = last_marker(input_, 0, end);
        if (!last || last->fields.position > last->at)
            return {};
        const std::uint64_t start = last->at - last->fields.position;
        const auto first = first_marker(input_, start, start + 1);
        if (!first || first->fields.role != marker_role::first ||
            (!ends_input(*last, end) && !streams.empty()))
            return {};
        streams.push_back({start, *last});
    }
    std::ranges::reverse(streams);
    for (std::size_t at = 1; at < streams.size(); ++at)
        streams[at].data_start = streams[at - 1].data_end();
    return streams;
}

std::optional<std::uint64_t> stream_layout::data_size() const {
    if (streams_.empty() || !ends_input(streams_.back().last, input_.size))
        return std::nullopt;
    return streams_.back().data_end();
}

entry_point stream_layout::entry_for(std::uint64_t wanted) const {
    if (streams_.empty())
        return {};
    const extent& stream = std::ranges::upper_bound(streams_, wanted, {}, &extent::data_start)[-1];
    if (stream.last.fields.offset <= wanted - stream.data_start)
        return {stream.last.at, stream.data_start + stream.last.fields.offset};
    entry_point best{stream.start, stream.data_start};
    for (std::uint64_t low = stream.start + 1, high = stream.last.at; low < high;) {
        const std::uint64_t middle = low + (high - low) / 2;
        const auto found = first_marker(input_, middle, high);
        if (found && found->fields.position == found->at - stream.start &&
            found->fields.offset <= wanted - stream.data_start) {
            best = {found->at, stream.data_start + found->fields.offset};
            low = found->at + 1;
        } else {
            high = middle;
        }
    }
    return best;
}

} // namespace aifv::detail
