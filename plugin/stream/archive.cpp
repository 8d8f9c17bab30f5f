#include <aifv/archive.hpp>

#include "stream/marker_search.hpp"
#include "stream/serial_decoder.hpp"
#include "stream/settings.hpp"

namespace aifv {

using namespace detail;

namespace {

struct stream_extent {
    std::uint64_t start = 0; ///< In the compressed data.
    found_marker last;
    std::uint64_t data_start = 0; ///< In the original data.
};

/// Each marker tells where its stream starts, and the marker before that ends the stream before.
/// Returns nothing if damage breaks that chain.
std::vector<stream_extent> find_streams(const random_access_input& input) {
    std::vector<stream_extent> streams;
    for (std::uint64_t end = input.size; end > 0; end = streams.back().start) {
        const auto last = last_marker(input, 0, end);
        if (!last || last->fields.position > last->at)
            return {};
        const bool ends_here =
            last->fields.role == marker_role::end && last->at + last->size == end;
        const std::uint64_t start = last->at - last->fields.position;
        const auto first = first_marker(input, start, start + 1);
        if (!first || first->fields.role != marker_role::first || (!ends_here && !streams.empty()))
            return {};
        streams.push_back({start, *last});
    }
    std::ranges::reverse(streams);
    for (std::size_t at = 1; at < streams.size(); ++at)
        streams[at].data_start = streams[at - 1].data_start + streams[at - 1].last.fields.offset;
    return streams;
}

/// A place where decoding can start.
struct entry_point {
    std::uint64_t position = 0;
    std::uint64_t offset = 0;
};

} // namespace

struct archive::state {
    state(random_access_input source, const params& given)
        : input(std::move(source)), settings(settled(given)) {
        try {
            if (!settings.recover)
                streams = find_streams(input);
        } catch (const error&) { // decoding from the start meets it again, after the good data
        }
    }

    /// The last segment that starts at or before `wanted`, by bisection.
    [[nodiscard]] entry_point entry_for(std::uint64_t wanted) const {
        if (streams.empty())
            return {};
        const stream_extent& stream =
            std::ranges::upper_bound(streams, wanted, {}, &stream_extent::data_start)[-1];
        entry_point best{stream.start, stream.data_start};
        for (std::uint64_t low = stream.start + 1, high = stream.last.at + 1; low < high;) {
            const std::uint64_t middle = low + (high - low) / 2;
            const auto found = first_marker(input, middle, high);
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

    /// Returns how much it read, which is zero only at the end of the data.
    std::size_t read_on(std::span<std::uint8_t> room) {
        std::span<std::uint8_t> out = room;
        try {
            while (coder.value().decode(unread, out,
                                        position == input.size ? then::finish : then::more) &&
                   position < input.size && out.size() == room.size()) {
                unread = read_at(input, position, read_size, buffer);
                position += unread.size();
            }
        } catch (const error&) {
            if (out.size() == room.size()) // else it is thrown again once these bytes are read
                throw;
        }
        offset += room.size() - out.size();
        return room.size() - out.size();
    }

    /// Moves to `wanted`, or to the end of the data if that comes first.
    void seek(std::uint64_t wanted) {
        if (coder && wanted == offset)
            return;
        const entry_point entry = entry_for(wanted);
        if (!coder || wanted < offset || entry.offset > offset) {
            coder.emplace(settings,
                          entry.position == 0 ? std::nullopt : std::optional(entry.position));
            position = entry.position;
            offset = entry.offset;
            unread = {};
        }
        std::vector<std::uint8_t> skipped(read_size);
        while (offset < wanted && read_on(std::span(skipped).first(
                                      std::min<std::uint64_t>(read_size, wanted - offset))) != 0) {
        }
    }

    /// The start of the first line that starts at or after `from`.
    std::uint64_t line_start(std::uint64_t from) {
        if (from == 0)
            return 0;
        seek(from - 1);
        std::array<std::uint8_t, 1> byte{};
        while (read_on(byte) != 0 && byte[0] != '\n') {
        }
        return offset;
    }

    random_access_input input;
    params settings;
    std::vector<stream_extent> streams;
    std::optional<serial_decoder> coder;
    byte_buffer buffer;
    byte_view unread;
    std::uint64_t position = 0; ///< Of the next compressed byte to fetch.
    std::uint64_t offset = 0;   ///< Of the next original byte to hand out.
};

archive::archive(random_access_input input, const params& settings)
    : state_(std::make_unique<state>(std::move(input), settings)) {}
archive::archive(archive&&) noexcept = default;
archive& archive::operator=(archive&&) noexcept = default;
archive::~archive() = default;

std::uint64_t archive::size() {
    state_->seek(std::numeric_limits<std::uint64_t>::max());
    return state_->offset;
}

std::size_t archive::read(std::uint64_t offset, std::span<std::byte> out) {
    if (out.empty())
        return 0;
    state_->seek(offset);
    return state_->read_on(as_room(out));
}

byte_range archive::share(std::uint32_t k, std::uint32_t n) {
    if (k < 1 || k > n)
        throw std::invalid_argument("share " + std::to_string(k) + " of " + std::to_string(n) +
                                    " does not exist");
    const std::uint64_t total = size();
    const auto boundary = [&](std::uint64_t shares) {
        return shares == n ? total
                           : state_->line_start(total / n * shares + total % n * shares / n);
    };
    const std::uint64_t end = boundary(k);
    return {boundary(k - 1), end};
}

} // namespace aifv
