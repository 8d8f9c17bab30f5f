#include <aifv/archive.hpp>

#include "stream/decode/output_limit.hpp"
#include "stream/seek/shares.hpp"
#include "stream/seek/stream_layout.hpp"
#include "stream/seek/text_reader.hpp"
#include "stream/settings.hpp"
#include "support/spans.hpp"

namespace aifv {

using namespace detail;

struct archive::state {
    state(random_access_input source, const params& given)
        : input(std::move(source)), settings(settled(given)), layout(input, settings) {
        settings.threads = 1;
    }

    /// Moves on by at most `size` bytes, and returns them. Empty only at the end of the data.
    byte_view take(std::uint64_t size) {
        if (ready.empty())
            ready = reader.value().next().value_or(text_piece{}).text;
        const byte_view taken = ready.first(at_most(ready.size(), size));
        ready = ready.subspan(taken.size());
        offset += taken.size();
        return taken;
    }

    /// Moves to `wanted`, or to the end of the data if that comes first.
    void seek(std::uint64_t wanted) {
        if (reader && wanted == offset)
            return;
        const entry_point entry = layout.entry_for(wanted);
        if (!reader || wanted < offset || entry.offset > offset + ready.size()) {
            ready = {};
            reader.emplace(input, slice{entry.position},
                           settings.recover ? with_room_to_skip(settings)
                                            : params{.on_block = settings.on_block,
                                                     .dictionary = settings.dictionary});
            offset = entry.offset;
        }
        for (const std::uint64_t start = offset; offset < wanted && !take(wanted - offset).empty();)
            check_skipped(offset - start, settings.max_output);
    }

    random_access_input input;
    params settings;
    stream_layout layout;
    std::optional<slice_text> reader;
    byte_view ready;          ///< Decoded, but not handed out yet.
    std::uint64_t offset = 0; ///< Of the next original byte to hand out.
    std::uint64_t handed_out = 0;
};

archive::archive(random_access_input input, const params& settings)
    : state_(std::make_unique<state>(std::move(input), settings)) {}
archive::archive(archive&&) noexcept = default;
archive& archive::operator=(archive&&) noexcept = default;
archive::~archive() = default;

std::uint64_t archive::size() {
    if (const std::optional<std::uint64_t> stated = state_->layout.data_size())
        return *stated;
    state_->seek(std::numeric_limits<std::uint64_t>::max());
    return state_->offset;
}

std::size_t archive::read(std::uint64_t offset, std::span<std::byte> out) {
    if (out.empty())
        return 0;
    state_->seek(offset);
    const std::uint64_t limit = state_->settings.max_output;
    const std::size_t allowed = at_most(out.size(), limit - state_->handed_out);
    if (allowed == 0 && !state_->take(1).empty())
        throw over_output_limit(0, limit);
    std::span<std::uint8_t> room = as_room(out).first(allowed);
    try {
        for (byte_view text; !room.empty() && !(text = state_->take(room.size())).empty();)
            hand_over(text, room);
    } catch (const error&) { // it comes again in the call after the last good bytes
        if (room.size() == allowed)
            throw;
    }
    state_->handed_out += allowed - room.size();
    return allowed - room.size();
}

byte_range archive::share(std::uint32_t k, std::uint32_t n) {
    if (k < 1 || k > n)
        throw std::invalid_argument("share " + std::to_string(k) + " of " + std::to_string(n) +
                                    " does not exist");
    return share_of(size(), k, n, state_->settings.max_output, [&](std::uint64_t from, auto visit) {
        state_->seek(from);
        for (byte_view text; !(text = state_->take(read_size)).empty() && visit(text);) {
        }
    });
}

} // namespace aifv
