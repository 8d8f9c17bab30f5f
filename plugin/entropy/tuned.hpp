#pragma once

#include "entropy/kernels.hpp"

namespace aifv::detail {

#ifdef AIFV_X86_KERNELS
template <class Work>
[[gnu::target("avx2,bmi,bmi2,lzcnt"), gnu::flatten]] auto run_with_avx2(const Work& work) {
    return work();
}
#endif

/// Runs `work`, inlined into a copy for the chosen CPU. For the models' scalar loops, which gain
/// from its shifts, bit counts and wider copies.
template <class Work>
auto run_tuned(const Work& work) {
#ifdef AIFV_X86_KERNELS
    if (kernels().has_avx2)
        return run_with_avx2(work);
#endif
    return work();
}

} // namespace aifv::detail
