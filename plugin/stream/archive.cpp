#include <aifv/archive.hpp>

#include "stream/input_reader.hpp"
#include "stream/settings.hpp"

namespace aifv {

using namespace detail;

namespace {

constexpr std::uint64_t longest_segment = segment_limit(format_version::latest);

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

std::uint64_t saturated_sum(std::uint64_t left, std::uint64_t right) {
    return left + std::min(right, ~left);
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

    std::size_t read_on(std::span<std::uint8_t> room) {
        const std::size_t size = reader.value().read(room);
        offset += size;
        return size;
    }

    /// Decoding that hands nothing out is work too, so the limit bounds it, beyond the one segment
    /// that any read may need.
    void check_skipped(std::uint64_t skipped) const {
        if (skipped > longest_segment && skipped - longest_segment > settings.max_output)
            throw error(error_kind::over_limit, 0,
                        "reaching that part means decoding more than the output limit of " +
                            std::to_string(settings.max_output) + " bytes");
    }

    /// Moves to `wanted`, or to the end of the data if that comes first.
    void seek(std::uint64_t wanted) {
        if (reader && wanted == offset)
            return;
        const entry_point entry = entry_for(wanted);
        if (!reader || wanted < offset || entry.offset > offset) {
            params decoding = settings; // all that it decodes is either skipped or handed out
            decoding.max_output = saturated_sum(
                saturated_sum(settings.max_output, settings.max_output), 2 * longest_segment);
            reader.emplace(input,
                           settings.recover ? decoding : params{.on_block = settings.on_block},
                           entry.position);
            offset = entry.offset;
        }
        std::vector<std::uint8_t> skipped(read_size);
        for (const std::uint64_t start = offset;
             offset < wanted &&
             read_on(std::span(skipped).first(at_most(read_size, wanted - offset))) != 0;)
            check_skipped(offset - start);
    }

    /// The start of the first line that starts at or after `from`.
    std::uint64_t line_start(std::uint64_t from) {
        if (from == 0)
            return 0;
        seek(from - 1);
        std::array<std::uint8_t, 1> byte{};
        while (read_on(byte) != 0 && byte[0] != '\n')
            check_skipped(offset - from);
        return offset;
    }

    random_access_input input;
    params settings;
    std::vector<stream_extent> streams;
    std::optional<input_reader> reader;
    std::uint64_t offset = 0; ///< Of the next original byte to hand out.
    std::uint64_t handed_out = 0;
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
    const std::uint64_t limit = state_->settings.max_output;
    const std::size_t allowed = at_most(out.size(), limit - state_->handed_out);
    std::array<std::uint8_t, 1> beyond{};
    if (allowed == 0 && state_->read_on(beyond) != 0)
        throw over_output_limit(0, limit);
    const std::size_t size = allowed == 0 ? 0 : state_->read_on(as_room(out).first(allowed));
    state_->handed_out += size;
    return size;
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
