#include "stream/foreign_formats.hpp"

#include <array>
#include <string_view>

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

} // namespace

std::string describe_foreign(byte_view start) {
    using namespace std::string_view_literals;
    struct known_format {
        std::string_view signature;
        const char* name;
    };
    constexpr std::array<known_format, 9> formats{{
        {"\x1F\x8B", "a gzip file"},
        {"\x28\xB5\x2F\xFD", "a zstd file"},
        {"\xFD\x37\x7A\x58\x5A", "an xz file"},
        {"BZh", "a bzip2 file"},
        {"\x04\x22\x4D\x18", "an lz4 file"},
        {"PK\x03\x04", "a zip file"},
        {"\xFF\xFE", "plain text in UTF-16"},
        {"\xFE\xFF", "plain text in UTF-16"},
        {"\xEF\xBB\xBF", "plain text"},
    }};
    if (start.empty())
        return "the input is empty";
    const std::string_view head(reinterpret_cast<const char*>(start.data()),
                                std::min(start.size(), foreign_sample_size));
    for (const known_format& format : formats)
        if (head.starts_with(format.signature))
            return std::string("it seems to be ") + format.name;

    if (is_utf8_text(start.first(head.size())))
        return "it seems to be plain text";
    return "it seems to be other binary data; if its start is missing or damaged, --recover reads "
           "the rest";
}

} // namespace aifv::detail
