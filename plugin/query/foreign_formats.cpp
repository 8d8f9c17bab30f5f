#include "query/foreign_formats.hpp"

#include <aifv/error.hpp>

#include "query/lines.hpp"

#include <array>

namespace aifv::detail {
namespace {

bool is_utf8_text(byte_view bytes) {
    int continuations = 0;
    for (const std::uint8_t byte : bytes) {
        const int ones = std::countl_one(byte);
        const bool control =
            (byte < ' ' && (byte < '\t' || byte > '\r') && byte != 0x1B) || byte == 0x7F;
        if (control || ones > 4 || (ones == 1) != (continuations > 0))
            return false;
        continuations = ones == 1 ? continuations - 1 : std::max(ones - 1, 0);
    }
    return true;
}

/// Text in UTF-16 or UTF-32 without a byte-order mark has a zero beside most letters.
bool is_wide_text(byte_view bytes) {
    std::array<std::size_t, 2> zeros{};
    std::array<std::size_t, 2> letters{};
    bytes = bytes.first(std::min(bytes.size(), foreign_sample_size));
    for (std::size_t at = 0; at < bytes.size(); ++at) {
        zeros[at % 2] += bytes[at] == 0 ? 1 : 0;
        letters[at % 2] += bytes[at] >= ' ' || bytes[at] == '\n' || bytes[at] == '\r' ? 1 : 0;
    }
    const auto fits = [&](std::size_t high) {
        return 5 * zeros[high] >= 2 * bytes.size() &&
               letters[1 - high] + zeros[1 - high] >= bytes.size() / 2 &&
               5 * letters[1 - high] >= bytes.size();
    };
    return bytes.size() >= 8 && (fits(0) || fits(1));
}

constexpr const char* wide_text = "plain text in UTF-16";

using namespace std::string_view_literals;

struct known_format {
    std::string_view signature; ///< In which '?' stands for any byte.
    const char* name;
    data_format format = data_format::unreadable;
};

constexpr auto known_formats = std::to_array<known_format>({
    {"\x1F\x8B", "a gzip file", data_format::gzip},
    {"\x1F\x9D", "a .Z file"},
    {"\x28\xB5\x2F\xFD", "a zstd file", data_format::zstd},
    {"?\x2A\x4D\x18", "a zstd file", data_format::zstd}, // that starts with a skippable frame
    {"\xFD\x37\x7A\x58\x5A", "an xz file", data_format::xz},
    {"\x5D\x00\x00"sv, "an lzma file"},
    {"\x04\x22\x4D\x18", "an lz4 file"},
    {"\x02\x21\x4C\x18", "an lz4 file"},
    {"BZh?1AY", "a bzip2 file"},
    {"BZh?\x17\x72\x45", "a bzip2 file"}, // an empty one
    {"\x89LZO", "an lzop file"},
    {"LZIP\x01", "an lzip file"},
    {"7z\xBC\xAF", "a 7z file"},
    {"PK\x03\x04", "a zip file"},
    {"\xE1\xE9\xE6\xF6", "an aifv file", data_format::ours},
    {"\xFF\xFE\x00\x00"sv, "plain text in UTF-32", data_format::plain},
    {"\x00\x00\xFE\xFF"sv, "plain text in UTF-32", data_format::plain},
    {"\xFF\xFE", wide_text, data_format::plain},
    {"\xFE\xFF", wide_text, data_format::plain},
});

/// As far as both go.
bool agrees(byte_view start, std::string_view signature) {
    const std::size_t size = std::min(start.size(), signature.size());
    return std::ranges::equal(
        text_of(start).substr(0, size), signature.substr(0, size),
        [](char byte, char wanted) { return byte == wanted || (wanted == '?' && byte != '\n'); });
}

const known_format* known_format_of(byte_view start) {
    for (const known_format& known : known_formats)
        if (start.size() >= known.signature.size() && agrees(start, known.signature))
            return &known;
    return nullptr;
}

/// Null for data that may have lines.
const char* name_of_format(byte_view start) {
    const known_format* const known = known_format_of(start);
    return known != nullptr ? known->name : is_wide_text(start) ? wide_text : nullptr;
}

} // namespace

data_format format_by_signature(byte_view start) {
    const known_format* const known = known_format_of(start);
    return known != nullptr ? known->format : data_format::plain;
}

bool is_start_of_signature(byte_view start) {
    return std::ranges::any_of(known_formats, [&](const known_format& known) {
        return start.size() < known.signature.size() && agrees(start, known.signature);
    });
}

bool may_have_lines(byte_view start) {
    return name_of_format(start) == nullptr;
}

void require_lines(byte_view start) {
    if (const char* const name = name_of_format(start))
        throw error(
            error_kind::not_searchable, 0,
            std::string("it seems to be ") + name +
                (name[0] == 'p' ? "; iconv can make UTF-8 of it" : "; decompress that first"));
}

bool is_plain_text(byte_view start) {
    return is_utf8_text(start.first(std::min(start.size(), foreign_sample_size)));
}

std::string describe_foreign(byte_view start) {
    if (start.empty())
        return "the input is empty";
    if (format_by_signature(start) == data_format::ours)
        return "its first marker is damaged; --recover reads the rest";
    if (const char* const name =
            name_of_format(start.first(std::min(start.size(), foreign_sample_size))))
        return std::string("it seems to be ") + name;
    if (is_plain_text(start))
        return "it seems to be plain text";
    return "it seems to be other binary data; if its start is missing or damaged, --recover reads "
           "the rest";
}

} // namespace aifv::detail
