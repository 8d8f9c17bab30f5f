#include "entropy/kernels.hpp"

#include <cstdlib>
#include <string_view>
#include <vector>

namespace aifv::detail {

namespace variants {
extern const kernel_set portable, avx2, avx512;
}

namespace {

std::vector<const kernel_set*> detect() {
    std::vector<const kernel_set*> found{&variants::portable};
#ifdef AIFV_X86_KERNELS
    __builtin_cpu_init();
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
        __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("fma")) {
        found.push_back(&variants::avx2);
        if (__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw") &&
            __builtin_cpu_supports("avx512dq"))
            found.push_back(&variants::avx512);
    }
#endif
    return found;
}

const kernel_set*& active() {
    static const kernel_set* chosen = [] {
        if (const char* const wanted = std::getenv("AIFV_CPU"))
            for (const kernel_set* variant : supported_kernels())
                if (std::string_view(wanted) == variant->name)
                    return variant;
        return supported_kernels().back();
    }();
    return chosen;
}

} // namespace

std::span<const kernel_set* const> supported_kernels() {
    static const std::vector<const kernel_set*> supported = detect();
    return supported;
}

const kernel_set& kernels() {
    return *active();
}

void use_kernels(const kernel_set& chosen) {
    active() = &chosen;
}

} // namespace aifv::detail
