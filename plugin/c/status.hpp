#pragma once

// Exceptions as the C interface's status codes.

#include <aifv/aifv.h>

#include <stdexcept>
#include <string>

namespace aifv::detail {

/// For a `catch (...)` block. Keeps the message for aifv_last_error. It rethrows only the
/// unwinding of a cancelled thread, which C callers expect and nobody may stop.
int status_of_failure();

template <class Work>
int status_of(const Work& work) {
    try {
        return work();
    } catch (...) {
        return status_of_failure();
    }
}

template <class Thing>
Thing& required(Thing* pointer, const char* name) {
    if (pointer == nullptr)
        throw std::invalid_argument(std::string(name) + " is NULL");
    return *pointer;
}

} // namespace aifv::detail
