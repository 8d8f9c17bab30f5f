#pragma once

// What gzip, zstd and xz would write, made with their libraries.

#include <array>
#include <string>
#include <string_view>

namespace aifv::test {

std::string as_gzip(std::string_view text);
std::string as_zstd(std::string_view text);
std::string as_xz(std::string_view text);

struct foreign_format {
    const char* name;
    const char* suffix;
    std::string (*pack)(std::string_view);
};
inline constexpr std::array<foreign_format, 3> foreign_formats{
    {{"gzip", ".gz", as_gzip}, {"zstd", ".zst", as_zstd}, {"xz", ".xz", as_xz}}};

} // namespace aifv::test
