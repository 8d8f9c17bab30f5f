#pragma once

// A stream is a run of units: markers, which open segments and end streams, and blocks.

#include <aifv/error.hpp>
#include <aifv/params.hpp>

#include "entropy/format_version.hpp"
#include "model/block_kind.hpp"
#include "support/raw_memory.hpp"

#include <array>
#include <optional>

namespace aifv::detail {

/// "aifv" with the top bits set. No block holds these bytes and none starts with one of them, so a
/// scan finds only real markers.
inline constexpr std::array<std::uint8_t, 4> magic{0xE1, 0xE9, 0xE6, 0xF6};
inline constexpr std::size_t check_size = 4;
inline constexpr std::size_t least_marker_size = 10;
inline constexpr std::size_t max_marker_size = 36;
/// A dictionary starts as a marker does, but with this in place of a role.
inline constexpr std::uint8_t dictionary_role = 0x20;
/// The most data and payload in a block whose header is a single byte.
inline constexpr std::size_t max_brief_payload = 0xBF;
inline constexpr std::size_t max_brief_block = std::size_t{64} << 10;

inline constexpr std::size_t max_message_size = max_brief_block - 1;

enum class marker_role : std::uint8_t { first, next, end };

struct marker {
    marker_role role = marker_role::first;
    std::uint64_t offset = 0;   ///< The stream's original bytes before it.
    std::uint64_t position = 0; ///< The stream's compressed bytes before it.
    std::uint32_t link = 0;     ///< A hash of the segment before it.
    bool after_line = false;    ///< Whether that segment ends with a line feed. Not in version 1.
    format_version version = format_version::usual;
    /// In the first marker of a log that rotates: the number that its file is to get. From
    /// version 3.
    std::uint64_t file_number = 0;
    /// The id that each marker of version 4 names, if it opens a segment.
    std::optional<std::uint32_t> dictionary{};
    bool starts_afresh = false; ///< The segment makes no use of that dictionary.
    /// The size of a message's data. Such a stream ends with its first block, and has no end
    /// marker.
    std::optional<std::size_t> message_size{};

    bool operator==(const marker&) const = default;
};

/// The most data in a segment.
constexpr std::size_t segment_limit(format_version version) {
    return feature::long_segments.is_in(version) ? long_segment_size : max_segment_size;
}

struct block_header {
    std::optional<block_kind> kind; ///< Absent in the brief form: the same as the last block's.
    bool flushed = true;
    std::optional<std::uint32_t> mask;
    std::size_t size = max_brief_block; ///< Of its data; in the brief form an upper bound.
    std::size_t payload_size = 0;

    /// From version 3, a repeat of no data holds the segment's summary instead.
    [[nodiscard]] bool is_summary() const { return size == 0; }
};

struct unit {
    enum class type : std::uint8_t { incomplete, invalid, unsupported, marker, block };

    type is = type::incomplete;
    std::size_t size = 0; ///< For an incomplete block whose header is whole, the size it will have.
    const char* fault = "";
    detail::marker marker{};
    block_header block{};
};

/// What the bytes start with. A marker's check is verified; a block's is not.
unit parse_unit(byte_view bytes);

/// The error for bytes that parse as unit::type::unsupported.
error later_version(std::uint64_t offset, byte_view bytes);

void write_marker(byte_buffer& out, const marker& fields);
void write_block_header(byte_buffer& out, const block_header& header);

/// Whether the bytes agree with the magic as far as both go.
inline bool could_be_marker(byte_view bytes) {
    return std::equal(bytes.begin(),
                      bytes.begin() +
                          static_cast<std::ptrdiff_t>(std::min(bytes.size(), magic.size())),
                      magic.begin());
}

/// Whether the bytes start as a dictionary does.
inline bool is_dictionary(byte_view bytes) {
    return bytes.size() > magic.size() + 1 && could_be_marker(bytes) &&
           feature::dictionaries.is_in(static_cast<format_version>(bytes[magic.size()])) &&
           bytes[magic.size() + 1] == dictionary_role;
}

/// Where the magic first occurs, or the size.
std::size_t find_magic(byte_view bytes);

/// Hides or reveals a payload that would otherwise hold the magic.
void toggle_mask(std::span<std::uint8_t> payload, std::uint32_t key);

/// In the frame, or unmasked in `buffer`.
byte_view payload_of(const block_header& header, byte_view frame, byte_buffer& buffer);

std::uint64_t hash_bytes(byte_view bytes, std::uint64_t seed);

/// Whether the four bytes at `stored` are the check of this hash.
bool check_passes(std::uint64_t hash, const std::uint8_t* stored);

} // namespace aifv::detail
