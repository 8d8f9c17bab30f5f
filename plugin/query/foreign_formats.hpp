#pragma once

#include "support/raw_memory.hpp"

#include <string>

namespace aifv::detail {

enum class data_format : std::uint8_t {
    plain, ///< Or anything without a known signature.
    ours,
    gzip,
    zstd,
    xz,
    unreadable, ///< Compressed in a way that no build reads, such as bzip2.
};

data_format format_by_signature(byte_view start);
/// Whether more bytes could make a signature of it.
bool is_start_of_signature(byte_view start);

/// Says what data that is not ours seems to be, from its first bytes.
std::string describe_foreign(byte_view start);

bool is_plain_text(byte_view start);

/// False for compressed data and for UTF-16, in which a search would find nothing.
bool may_have_lines(byte_view start);
/// Throws an error_kind::not_searchable, which says what the data is, unless may_have_lines().
void require_lines(byte_view start);

/// Enough of them to tell.
inline constexpr std::size_t foreign_sample_size = 16;

} // namespace aifv::detail
