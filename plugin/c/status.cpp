#include "c/status.hpp"

#include <aifv/error.hpp>

#include <array>
#include <string_view>

namespace aifv::detail {
namespace {

/// Fixed, since the failure may be a lack of memory.
thread_local std::array<char, 512> last_error{};

int noted(int status, std::string_view message) {
    last_error[message.copy(last_error.data(), last_error.size() - 1)] = 0;
    return status;
}

int status_of(error_kind kind) {
    constexpr std::array statuses{AIFV_ERROR_NOT_AIFV,   AIFV_ERROR_TRUNCATED,
                                  AIFV_ERROR_CORRUPT,    AIFV_ERROR_UNSUPPORTED_VERSION,
                                  AIFV_ERROR_OVER_LIMIT, AIFV_ERROR_SYSTEM,
                                  AIFV_ERROR_ARGUMENT,   AIFV_ERROR_NEEDS_DICTIONARY};
    static_assert(statuses.size() == static_cast<std::size_t>(error_kind::needs_dictionary) + 1);
    return statuses[static_cast<std::size_t>(kind)];
}

} // namespace

int status_of_failure() {
    try {
        throw;
    } catch (const error& failure) {
        return noted(status_of(failure.kind()), failure.what());
    } catch (const std::invalid_argument& failure) {
        return noted(AIFV_ERROR_ARGUMENT, failure.what());
    } catch (const std::bad_alloc&) {
        return noted(AIFV_ERROR_MEMORY, aifv_status_text(AIFV_ERROR_MEMORY));
    } catch (const std::exception& failure) {
        return noted(AIFV_ERROR_SYSTEM, failure.what());
    } catch (...) {
        if (!std::current_exception())
            throw;
        return noted(AIFV_ERROR_SYSTEM, "a gap handler threw");
    }
}

} // namespace aifv::detail

const char* aifv_last_error() {
    return aifv::detail::last_error.data();
}

const char* aifv_status_text(int status) {
    constexpr std::array texts{"there is more to do", "no error",          "not an aifv stream",
                               "truncated",           "corrupt",           "unsupported version",
                               "over a limit",        "bad argument",      "out of memory",
                               "the system failed",   "needs a dictionary"};
    static_assert(texts.size() == AIFV_MORE - AIFV_ERROR_NEEDS_DICTIONARY + 1);
    return status > AIFV_MORE || status < AIFV_ERROR_NEEDS_DICTIONARY
               ? "unknown status"
               : texts[static_cast<std::size_t>(AIFV_MORE - status)];
}
