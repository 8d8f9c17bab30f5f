#pragma once

// How a time says which zone it is in.

#include "query/time/time_scanner.hpp"

#include <optional>

namespace aifv::detail {

/// One of the two.
struct written_zone {
    std::optional<std::int32_t> offset{}; ///< In seconds east of UTC.
    std::string_view name{};
};

/// Takes "Z", "+01:00", "GMT+1", "CET", "Europe/Paris", "Pacific Standard Time" or the like.
/// After a space, where a message may start, it takes only what can hardly be anything else.
std::optional<written_zone> take_zone(time_scanner& in, bool is_after_space);

/// Windows calls Britain's zone "GMT Standard Time". This takes what follows the first word.
inline bool take_windows_name(time_scanner& in) {
    return in.take(" Standard Time") || in.take(" Daylight Time");
}

/// A name keeps a bracket or a comma before it where it may be something else, such as a thread's.
inline std::string_view without_mark(std::string_view name) {
    return name.substr(std::min(name.find_first_not_of("[,_ "), name.size()));
}

/// Only for a name that means the same wherever it is in use.
std::optional<std::int32_t> offset_of_zone(std::string_view name);

} // namespace aifv::detail
