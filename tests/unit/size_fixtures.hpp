#pragma once

#include "unit/fixtures.hpp"

namespace aifv::test {

inline double size_of(const std::string& data, const params& settings = {}) {
    const std::string packed = pack(data, settings);
    BOOST_CHECK(unpack(packed) == data);
    return static_cast<double>(packed.size());
}

inline std::string with_line_end(const std::string& log, std::string_view ending) {
    std::string changed;
    for (const char byte : log)
        changed += byte == '\n' ? ending : byte == '\r' ? "" : std::string_view(&byte, 1);
    return changed;
}

inline std::vector<std::string> saved_otherwise(const std::string& log) {
    return {as_utf16(log), as_utf16(log).substr(1), with_line_end(log, "\r"),
            with_line_end(log, {"\0", 1}), with_line_end(log, " ")};
}

} // namespace aifv::test
