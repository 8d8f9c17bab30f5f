#pragma once

// Not part of the API.

#include <aifv/error.hpp>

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

/// The same error, with more text around its cause.
inline error reworded(const error& failure, const std::string& before, const std::string& after) {
    const std::string what = failure.what();
    return {failure.kind(), failure.offset(), before + what.substr(what.find(": ") + 2) + after};
}

} // namespace aifv::detail
