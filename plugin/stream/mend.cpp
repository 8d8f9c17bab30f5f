#include <aifv/archive.hpp>

#include "stream/foreign.hpp"
#include "stream/marker_search.hpp"
#include "stream/serial_decoder.hpp"

namespace aifv {
namespace {

using namespace detail;

/// Whether all from `start` on is part of one unit, and then zeros.
bool is_torn_unit(const random_access_input& input, std::uint64_t start, bool may_be_block) {
    byte_buffer buffer;
    std::uint64_t end = input.size;
    while (end > start) {
        const std::uint64_t size = std::min<std::uint64_t>(end - start, read_size);
        byte_view bytes = read_at(input, end - size, size, buffer);
        for (; !bytes.empty() && bytes.back() == 0; --end)
            bytes = bytes.first(bytes.size() - 1);
        if (!bytes.empty())
            break;
    }
    const byte_view head =
        read_at(input, start, std::min<std::uint64_t>(end - start, max_marker_size), buffer);
    const unit found = parse_unit(head);
    return (may_be_block || could_be_marker(head)) && found.is == unit::type::incomplete &&
           (found.size == 0 || found.size > end - start);
}

/// Decodes from a marker for as long as the blocks verify.
mend_plan plan_from(const random_access_input& input, std::uint64_t position) {
    serial_decoder decoder({}, position);
    byte_buffer buffer;
    std::vector<std::uint8_t> discarded(read_size);
    try {
        while (position < input.size) {
            byte_view in = read_at(input, position, read_size, buffer);
            position += in.size();
            for (std::span<std::uint8_t> out = discarded; !decoder.decode(in, out, then::more);)
                out = discarded;
        }
    } catch (const error& damage) {
        if (damage.kind() != error_kind::corrupt && damage.kind() != error_kind::truncated)
            throw;
    }
    mend_plan plan;
    plan.keep = decoder.verified_end();
    const std::optional<marker> closing = decoder.closing_marker();
    plan.drops_damage = !is_torn_unit(input, plan.keep, closing.has_value());
    if (closing) {
        buffer.clear();
        write_marker(buffer, *closing);
        const auto bytes = std::as_bytes(buffer.view());
        plan.ending.assign(bytes.begin(), bytes.end());
    }
    return plan;
}

} // namespace

mend_plan plan_mend(const random_access_input& input) {
    if (input.size != 0 && first_marker(input, 0, 1))
        return plan_from(input, last_marker(input, 0, input.size).value().at);
    if (is_torn_unit(input, 0, false))
        return {};
    byte_buffer buffer;
    throw error(error_kind::not_aifv, 0,
                describe_foreign(read_at(input, 0, foreign_sample_size, buffer)));
}

} // namespace aifv
