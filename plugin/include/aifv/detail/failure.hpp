#pragma once

// Not part of the API.

#include <exception>
#include <stdexcept>

namespace aifv::detail {

/// What a `catch (...)` block has caught, and never null. A cancelled thread unwinds with
/// something that std::current_exception cannot hold, and its work is half done all the same.
inline std::exception_ptr current_failure() {
    if (std::exception_ptr caught = std::current_exception())
        return caught;
    return std::make_exception_ptr(std::runtime_error("a thread was cancelled in mid-call"));
}

} // namespace aifv::detail
