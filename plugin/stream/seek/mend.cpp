#include <aifv/archive.hpp>

#include "query/foreign_formats.hpp"
#include "stream/seek/text_reader.hpp"
#include "support/spans.hpp"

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

/// Appends, as a stream, the lines from `position` on that other branches of a forked writer left.
void rescue_branches(const random_access_input& input, std::uint64_t position,
                     const dictionary& given, std::vector<std::byte>& stream) {
    auto opening = last_marker(input, 0, position);
    while (opening && opening->fields.role == marker_role::end)
        opening = last_marker(input, 0, opening->at);
    std::uint64_t first_rescued = ~std::uint64_t{0};
    params settings{.recover = true, .dictionary = given};
    settings.on_gap = [&](const gap& skipped) {
        if (skipped.offset >= position)
            first_rescued = std::min(first_rescued, skipped.output_offset);
    };
    slice_text reader(input, {opening ? opening->at : 0}, settings);
    encoder writer;
    std::vector<std::byte> coded(read_size);
    const auto put = [&](std::span<const std::byte> in, then next) {
        for (progress made; !made.done; in = in.subspan(made.consumed)) {
            made = writer.encode(in, coded, next);
            stream.insert(stream.end(), coded.data(), coded.data() + made.produced);
        }
    };
    std::uint64_t offset = 0;
    while (const std::optional<text_piece> piece = reader.next())
        if ((offset += piece->text.size()) > first_rescued)
            put(std::as_bytes(
                    piece->text.last(at_most(piece->text.size(), offset - first_rescued))),
                then::more);
    if (offset > first_rescued)
        put({}, then::finish);
}

/// Decodes from a marker for as long as the blocks verify.
mend_plan plan_from(const random_access_input& input, std::uint64_t position,
                    const dictionary& given) {
    slice_text reader(input, {position}, {.dictionary = given});
    const serial_decoder& decoder = reader.decoder().serial();
    try {
        while (reader.next()) {
        }
    } catch (const error& damage) {
        if (!decoder.has_failed() ||
            (damage.kind() != error_kind::corrupt && damage.kind() != error_kind::truncated))
            throw;
    }
    mend_plan plan;
    plan.keep = decoder.verified_end();
    const std::optional<marker> closing = decoder.closing_marker();
    plan.drops_damage = !is_torn_unit(input, plan.keep, closing.has_value());
    if (closing) {
        byte_buffer buffer;
        write_marker(buffer, *closing);
        const auto bytes = std::as_bytes(buffer.view());
        plan.ending.assign(bytes.begin(), bytes.end());
    }
    if (plan.drops_damage)
        rescue_branches(input, plan.keep, given, plan.ending);
    return plan;
}

} // namespace

mend_plan plan_mend(const random_access_input& input) {
    return plan_mend(input, {});
}

mend_plan plan_mend(const random_access_input& input, const dictionary& given) {
    if (input.size != 0 && first_marker(input, 0, 1))
        return plan_from(input, last_marker(input, 0, input.size).value().at, given);
    if (is_torn_unit(input, 0, false))
        return {};
    byte_buffer buffer;
    throw error(error_kind::not_aifv, 0,
                describe_foreign(read_at(input, 0, foreign_sample_size, buffer)));
}

} // namespace aifv
