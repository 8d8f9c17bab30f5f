#pragma once

// All that the plugin takes from a particular compiler, CPU or system. Each has a plain fallback.

#include <cstdint>
#include <cstring>
#include <optional>
#include <span>
#include <string>

#if defined(__GNUC__) && !defined(AIFV_PLAIN_CPP)
#define AIFV_GNU_EXTENSIONS
#define AIFV_PRAGMA(text) _Pragma(#text)
#define AIFV_ALWAYS_INLINE [[gnu::always_inline]] inline
#define AIFV_INLINED_LAMBDA __attribute__((always_inline))
#define AIFV_NEVER_INLINE [[gnu::noinline]]
#define AIFV_COLD [[gnu::cold, gnu::noinline]]
#define AIFV_UNROLL(count) AIFV_PRAGMA(GCC unroll count)
#define AIFV_RESTRICT __restrict
#else
#define AIFV_ALWAYS_INLINE inline
#define AIFV_INLINED_LAMBDA
#define AIFV_NEVER_INLINE
#define AIFV_COLD
#define AIFV_UNROLL(count)
#define AIFV_RESTRICT
#endif

#if defined(AIFV_GNU_EXTENSIONS) && !defined(__clang__) // GCC 12 warns of its own AVX-512 header
#define AIFV_IGNORE_VECTOR_HEADER_WARNINGS                                                         \
    AIFV_PRAGMA(GCC diagnostic ignored "-Wmaybe-uninitialized")                                    \
    AIFV_PRAGMA(GCC diagnostic ignored "-Wuninitialized")
#else
#define AIFV_IGNORE_VECTOR_HEADER_WARNINGS
#endif

namespace aifv::detail {

/// The variants in which the hot loops are compiled. All give the same results.
enum class instruction_set : std::uint8_t { portable, avx2, avx512 };

const char* name_of(instruction_set variant);

/// Those that this CPU can run, from the portable one to the fastest.
std::span<const instruction_set> supported_instruction_sets();

/// The fastest, or the one that the environment variable AIFV_CPU names. Tests may assign to it
/// while no other thread is coding.
instruction_set& active_instruction_set();

#ifdef AIFV_X86_VARIANTS
/// Declares `declaration` for each variant, and picks the active one's `name`.
#define AIFV_DECLARE_VARIANTS(declaration)                                                         \
    namespace portable {                                                                           \
    declaration;                                                                                   \
    }                                                                                              \
    namespace avx2 {                                                                               \
    declaration;                                                                                   \
    }                                                                                              \
    namespace avx512 {                                                                             \
    declaration;                                                                                   \
    }
#define AIFV_ACTIVE_VARIANT(name)                                                                  \
    (active_instruction_set() == instruction_set::avx512 ? avx512::name                            \
     : active_instruction_set() == instruction_set::avx2 ? avx2::name                              \
                                                         : portable::name)

template <class Work>
[[gnu::target("avx2,bmi,bmi2,lzcnt,popcnt"), gnu::flatten]] auto run_with_avx2(const Work& work) {
    return work();
}
#else
#define AIFV_DECLARE_VARIANTS(declaration)                                                         \
    namespace portable {                                                                           \
    declaration;                                                                                   \
    }
#define AIFV_ACTIVE_VARIANT(name) portable::name
#endif

/// Runs `work`, inlined into a copy for the active instruction set. For scalar loops, which gain
/// from newer shifts, bit counts and wider copies.
template <class Work>
auto run_for_cpu(const Work& work) {
#ifdef AIFV_X86_VARIANTS
    if (active_instruction_set() != instruction_set::portable)
        return run_with_avx2(work);
#endif
    return work();
}

AIFV_ALWAYS_INLINE void copy_32_bytes(std::uint8_t* to, const std::uint8_t* from) {
#ifdef AIFV_GNU_EXTENSIONS
    std::uint8_t __attribute__((vector_size(32))) chunk; // one register, where the CPU has it
#else
    std::uint8_t chunk[32];
#endif
    std::memcpy(&chunk, from, sizeof chunk);
    std::memcpy(to, &chunk, sizeof chunk);
}

/// How many threads can run at once, given this thread's affinity and the process's CPU quota.
unsigned usable_cpus();

/// The tightest quota among the process's control groups, in whole CPUs, rounded up. `root` is
/// empty, or for tests a folder that stands in for "/".
std::optional<unsigned> cpu_quota(const std::string& root);

} // namespace aifv::detail
