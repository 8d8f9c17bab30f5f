#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace aifv::cli {

enum class pattern_syntax : std::uint8_t { fixed, basic, extended, perl };

/// Texts of which every line that the pattern matches must hold one. Nothing if it finds none,
/// which is also the answer to all that it is not sure of. With `only_ascii`, they have no other
/// bytes.
std::optional<std::vector<std::string>> required_texts(std::string_view pattern,
                                                       pattern_syntax syntax, bool only_ascii);

} // namespace aifv::cli
