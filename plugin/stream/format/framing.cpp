#include "stream/format/framing.hpp"

#include "entropy/kernels.hpp"
#include "stream/format/fields.hpp"

#include <numeric>

namespace aifv::detail {
namespace {

constexpr unsigned full_header = 0xC0; ///< Plus the kind and these flags. Below it, a payload size.
constexpr unsigned flushed_flag = 0x08;
constexpr unsigned masked_flag = 0x10;
constexpr unsigned after_line_flag = 0x04; ///< In the role of a marker.
constexpr unsigned numbered_first = 0x08;  ///< In place of a role.
constexpr unsigned message_first = 0x03;   ///< The same.
constexpr unsigned afresh_flag = 0x10;     ///< In the role of a marker that names a dictionary.
constexpr std::size_t max_payload_size = max_block_size + (std::size_t{64} << 10);

unit invalid(const char* fault) {
    return {unit::type::invalid, 0, fault};
}

/// All the check that a message's marker has. Its block's check vouches for it too.
std::uint8_t sum_of(byte_view bytes) {
    return static_cast<std::uint8_t>(std::accumulate(bytes.begin(), bytes.end(), 0U));
}

/// After its role.
unit parse_message_marker(field_reader in, marker fields) {
    fields.dictionary = in.word();
    const std::uint64_t size = in.varint();
    const std::uint8_t sum = in.byte();
    if (in.ran_out())
        return {};
    if (size - 1 >= max_message_size || sum != sum_of(in.bytes.first(in.used - 1)))
        return invalid("a marker fails its check");
    fields.message_size = static_cast<std::size_t>(size);
    return {unit::type::marker, in.used, "", fields};
}

unit parse_marker(byte_view bytes) {
    if (!could_be_marker(bytes))
        return invalid("no block or marker starts here");
    field_reader in{bytes, magic.size()};
    marker fields;
    fields.version = static_cast<format_version>(in.byte());
    if (fields.version > format_version::newest)
        return {unit::type::unsupported};
    unsigned role = in.byte();
    if (is_dictionary(bytes))
        return invalid("a dictionary stands where a marker should");
    const bool has_dictionary = feature::dictionaries.is_in(fields.version);
    if (has_dictionary) {
        fields.starts_afresh = (role & afresh_flag) != 0;
        if ((role &= ~afresh_flag) == message_first)
            return parse_message_marker(in, fields);
    }
    if (role == numbered_first && feature::file_numbers.is_in(fields.version)) {
        fields.file_number = in.varint();
    } else {
        fields.after_line =
            feature::skippable_segments.is_in(fields.version) && role > after_line_flag;
        fields.role = static_cast<marker_role>(role - (fields.after_line ? after_line_flag : 0));
    }
    if (has_dictionary && fields.role != marker_role::end)
        fields.dictionary = in.word();
    if (fields.role != marker_role::first) {
        fields.offset = in.varint();
        fields.position = in.varint();
        fields.link = in.word();
    }
    const std::size_t checked = in.used;
    in.word();
    if (in.ran_out())
        return {};
    if (fields.version < format_version::one || fields.role > marker_role::end || in.overlong ||
        (fields.starts_afresh && !fields.dictionary) ||
        !check_passes(hash_bytes(bytes.first(checked), 0), &bytes[checked]))
        return invalid("a marker fails its check");
    return {unit::type::marker, in.used, "", fields};
}

} // namespace

unit parse_unit(byte_view bytes) {
    if (bytes.empty())
        return {};
    if (bytes[0] == magic[0])
        return parse_marker(bytes);

    field_reader in{bytes};
    const unsigned lead = in.byte();
    block_header header;
    header.payload_size = lead;
    if (lead >= full_header) {
        header.kind = static_cast<block_kind>(lead & 7);
        if (lead >= full_header + 2 * masked_flag)
            return invalid("no block or marker starts here");
        header.flushed = (lead & flushed_flag) != 0;
        const std::uint64_t size = in.varint();
        const std::uint64_t payload_size = in.varint();
        if ((lead & masked_flag) != 0)
            header.mask = in.word();
        if (in.ran_out())
            return {};
        if ((size - 1 >= max_block_size && (size != 0 || header.kind != block_kind::repeat)) ||
            payload_size - 1 >= max_payload_size)
            return invalid("a block's size is out of range");
        header.size = static_cast<std::size_t>(size);
        header.payload_size = static_cast<std::size_t>(payload_size);
    } else if (lead == 0) {
        return invalid("a zero stands where a block should start");
    }
    const std::size_t size = in.used + header.payload_size + check_size;
    return {
        size <= bytes.size() ? unit::type::block : unit::type::incomplete, size, "", {}, header};
}

error later_version(std::uint64_t offset, byte_view bytes) {
    return {error_kind::unsupported_version, offset,
            "the data is of format version " + std::to_string(bytes[magic.size()]) +
                ", and this aifv reads up to version " +
                std::to_string(static_cast<int>(format_version::newest))};
}

void write_marker(byte_buffer& out, const marker& fields) {
    const std::size_t start = out.size();
    out.append(magic);
    out.push_back(static_cast<std::uint8_t>(fields.version));
    out.push_back(static_cast<std::uint8_t>(
        static_cast<unsigned>(fields.role) | (fields.after_line ? after_line_flag : 0) |
        (fields.starts_afresh ? afresh_flag : 0) | (fields.message_size ? message_first : 0) |
        (fields.file_number != 0 ? numbered_first : 0)));
    if (fields.file_number != 0)
        put_varint(out, fields.file_number);
    if (fields.dictionary)
        put_word(out, *fields.dictionary);
    if (fields.message_size) {
        put_varint(out, *fields.message_size);
        return out.push_back(sum_of(out.view().subspan(start)));
    }
    if (fields.role != marker_role::first) {
        put_varint(out, fields.offset);
        put_varint(out, fields.position);
        put_word(out, fields.link);
    }
    put_word(out, hash_bytes(out.view().subspan(start), 0));
}

void write_block_header(byte_buffer& out, const block_header& header) {
    if (!header.kind) {
        out.push_back(static_cast<std::uint8_t>(header.payload_size));
        return;
    }
    out.push_back(static_cast<std::uint8_t>(full_header | static_cast<unsigned>(*header.kind) |
                                            (header.flushed ? flushed_flag : 0) |
                                            (header.mask ? masked_flag : 0)));
    put_varint(out, header.size);
    put_varint(out, header.payload_size);
    if (header.mask)
        put_word(out, *header.mask);
}

std::size_t find_magic(byte_view bytes) {
    const byte_pair ends{magic.front(), magic.back(), magic.size() - 1};
    const std::size_t starts = bytes.size() - std::min(bytes.size(), ends.distance);
    for (std::size_t at = 0; at < starts; ++at) {
        at += kernels().find_pair(&bytes[at], starts - at, ends);
        if (at < starts && could_be_marker(bytes.subspan(at)))
            return at;
    }
    return bytes.size();
}

void toggle_mask(std::span<std::uint8_t> payload, std::uint32_t key) {
    for (std::size_t at = 0; at < payload.size(); ++at) {
        const std::uint64_t mixed = (std::uint64_t{key} * 0x100000001 + at) * 0x9E3779B97F4A7C15;
        payload[at] ^= static_cast<std::uint8_t>(mixed >> 56);
    }
}

byte_view payload_of(const block_header& header, byte_view frame, byte_buffer& buffer) {
    const byte_view payload = frame.first(frame.size() - check_size).last(header.payload_size);
    if (!header.mask)
        return payload;
    buffer.clear();
    buffer.append(payload);
    toggle_mask({buffer.data(), buffer.size()}, *header.mask);
    return buffer.view();
}

std::uint64_t hash_bytes(byte_view bytes, std::uint64_t seed) {
    return kernels().hash(bytes.data(), bytes.size(), seed);
}

bool check_passes([[maybe_unused]] std::uint64_t hash,
                  [[maybe_unused]] const std::uint8_t* stored) {
#ifdef AIFV_FUZZ_WITHOUT_CHECKS // only the fuzzer that must reach the inner parsers is built so
    return true;
#else
    return static_cast<std::uint32_t>(hash) == load<std::uint32_t>(stored);
#endif
}

} // namespace aifv::detail
