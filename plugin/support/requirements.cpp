#include <aifv/detail/requirements.hpp>

bool aifv::detail::AIFV_LAYOUT_CHECK() noexcept {
    return true;
}
