#include "stream/format/dictionary_format.hpp"

#include "stream/format/fields.hpp"
#include "stream/format/framing.hpp"

namespace aifv::detail {
namespace {

byte_view take_sized(field_reader& in) {
    const std::uint64_t size = in.varint();
    require(!in.ran_out() && size - 1 < in.bytes.size() - in.used, "a size is out of range");
    const auto count = static_cast<std::size_t>(size);
    return in.bytes.subspan(std::exchange(in.used, in.used + count), count);
}

void put_sized(byte_buffer& out, byte_view bytes) {
    put_varint(out, bytes.size());
    out.append(bytes);
}

/// Checks all but the parts, and returns a reader of those.
field_reader open_dictionary(byte_view bytes) {
    const bool has_magic = bytes.size() > magic.size() && could_be_marker(bytes);
    if (parse_unit(bytes).is == unit::type::unsupported)
        throw later_version(0, bytes);
    if (!is_dictionary(bytes))
        throw error(error_kind::not_aifv, 0,
                    has_magic ? "this is compressed data, and no dictionary"
                              : "this is no dictionary; aifv --train makes one from a sample");
    if (bytes.size() > max_dictionary_size)
        throw error(error_kind::over_limit, max_dictionary_size,
                    "a dictionary is larger than 110 KiB");
    const field_reader in{bytes.first(bytes.size() - check_size), magic.size() + 2};
    require(!in.ran_out() && check_passes(hash_bytes(in.bytes, 0), &bytes[in.bytes.size()]),
            "it fails its check");
    return in;
}

} // namespace

void write_dictionary(byte_buffer& out, const dictionary_parts& parts) {
    out.append(magic);
    out.push_back(static_cast<std::uint8_t>(format_version::four));
    out.push_back(dictionary_role);
    out.push_back(static_cast<std::uint8_t>(parts.first_cut));
    put_varint(out, parts.blocks.size());
    for (const dictionary_parts::block& block : parts.blocks) {
        out.push_back(static_cast<std::uint8_t>(block.kind));
        put_varint(out, block.size);
        put_sized(out, block.payload);
    }
    put_sized(out, parts.pairs);
    put_word(out, hash_bytes(out.view(), 0));
}

dictionary_parts read_dictionary(byte_view bytes) {
    field_reader in = open_dictionary(bytes);
    dictionary_parts parts;
    // Advice that it does not know does no harm.
    if (const auto advice = static_cast<cut>(in.byte()); advice <= cut::words)
        parts.first_cut = advice;
    const std::uint64_t count = in.varint();
    require(count <= max_dictionary_blocks, "it has more than 64 blocks");
    for (std::size_t room = max_dictionary_data; parts.blocks.size() < count;) {
        const auto kind = static_cast<block_kind>(in.byte());
        const std::uint64_t size = in.varint();
        require(size - 1 < room, "a block is empty, or its blocks are larger than 4 MiB");
        parts.blocks.push_back({kind, static_cast<std::size_t>(size), take_sized(in)});
        room -= parts.blocks.back().size;
    }
    parts.pairs = take_sized(in);
    require(in.used == in.bytes.size() && !in.overlong, "a size is out of range");
    return parts;
}

std::uint32_t dictionary_id(byte_view bytes) {
    return load<std::uint32_t>(bytes.last(check_size).data());
}

} // namespace aifv::detail
