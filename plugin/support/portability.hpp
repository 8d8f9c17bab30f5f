#pragma once

// All that the plugin takes from a particular compiler, CPU or system, except for a few
// instructions in entropy/read_kernels.cpp. Each has a plain fallback.

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <optional>
#include <span>
#include <string>

#if defined(__GNUC__) && !defined(AIFV_PLAIN_CPP)
#define AIFV_GNU_EXTENSIONS
#define AIFV_PRAGMA(text) _Pragma(#text)
#define AIFV_NEVER_INLINE [[gnu::noinline]]
#define AIFV_COLD [[gnu::cold, gnu::noinline]]
#define AIFV_UNROLL(count) AIFV_PRAGMA(GCC unroll count)
#define AIFV_RESTRICT __restrict
#else
#define AIFV_NEVER_INLINE
#define AIFV_COLD
#define AIFV_UNROLL(count)
#define AIFV_RESTRICT
#endif

// Forced inlining makes huge functions, which under a sanitizer take eight times as long to
// compile. The kernels always need it, or one instruction set's copy of a function could serve
// another.
#if defined(AIFV_GNU_EXTENSIONS) &&                                                                \
    (defined(AIFV_VARIANT) || (defined(__OPTIMIZE__) && !defined(AIFV_NO_FORCED_INLINING)))
#define AIFV_ALWAYS_INLINE [[gnu::always_inline]] inline
#define AIFV_INLINED_LAMBDA __attribute__((always_inline))
#else
#define AIFV_ALWAYS_INLINE inline
#define AIFV_INLINED_LAMBDA
#endif

// GCC 12 exports the instances of a variable template, in spite of -fvisibility=hidden.
#if defined(AIFV_GNU_EXTENSIONS) && !defined(_WIN32)
#define AIFV_HIDDEN [[gnu::visibility("hidden")]]
#else
#define AIFV_HIDDEN
#endif

#if (defined(__SSE2__) || defined(_M_X64)) && !defined(AIFV_PLAIN_CPP)
#define AIFV_SSE2
#include <emmintrin.h>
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

/// Its lowest set bit marks the first of 32 bytes that differs. Zero if none does.
AIFV_ALWAYS_INLINE std::uint32_t differences_in_32(const std::uint8_t* left,
                                                   const std::uint8_t* right) {
#ifdef AIFV_SSE2
    const auto same_in_16 = [&](int at) {
        return static_cast<std::uint32_t>(_mm_movemask_epi8(
            _mm_cmpeq_epi8(_mm_loadu_si128(reinterpret_cast<const __m128i*>(left + at)),
                           _mm_loadu_si128(reinterpret_cast<const __m128i*>(right + at)))));
    };
    return ~(same_in_16(0) | same_in_16(16) << 16);
#else
    for (unsigned at = 0; at < 32; at += 8) {
        std::uint64_t one = 0;
        std::uint64_t other = 0;
        std::memcpy(&one, left + at, 8);
        std::memcpy(&other, right + at, 8);
        if (one != other)
            return 1U << (at + static_cast<unsigned>(std::endian::native == std::endian::little
                                                         ? std::countr_zero(one ^ other)
                                                         : std::countl_zero(one ^ other)) /
                                   8);
    }
    return 0;
#endif
}

/// A bit for each of 32 bytes that differs.
AIFV_ALWAYS_INLINE std::uint32_t unequal_places(const std::uint8_t* left,
                                                const std::uint8_t* right) {
#ifdef AIFV_SSE2
    return differences_in_32(left, right);
#else
    std::uint32_t places = 0;
    for (unsigned at = 0; at < 32; ++at)
        places |= (left[at] != right[at] ? 1U : 0U) << at;
    return places;
#endif
}

/// A bit for each of 32 bytes that is `wanted`.
AIFV_ALWAYS_INLINE std::uint32_t places_of(const std::uint8_t* text, std::uint8_t wanted) {
    std::uint32_t places = 0;
#ifdef AIFV_SSE2
    for (const int at : {0, 16})
        places |= static_cast<std::uint32_t>(_mm_movemask_epi8(
                      _mm_cmpeq_epi8(_mm_loadu_si128(reinterpret_cast<const __m128i*>(text + at)),
                                     _mm_set1_epi8(static_cast<char>(wanted)))))
                  << at;
#else
    for (unsigned at = 0; at < 32; ++at)
        places |= (text[at] == wanted ? 1U : 0U) << at;
#endif
    return places;
}

/// A bit for each of 32 bytes that lies from `first` to `last`.
AIFV_ALWAYS_INLINE std::uint32_t places_within(const std::uint8_t* text, std::uint8_t first,
                                               std::uint8_t last) {
    std::uint32_t places = 0;
#ifdef AIFV_SSE2
    for (const int at : {0, 16}) {
        const __m128i bytes =
            _mm_sub_epi8(_mm_loadu_si128(reinterpret_cast<const __m128i*>(text + at)),
                         _mm_set1_epi8(static_cast<char>(first)));
        const __m128i least = _mm_min_epu8(bytes, _mm_set1_epi8(static_cast<char>(last - first)));
        places |= static_cast<std::uint32_t>(_mm_movemask_epi8(_mm_cmpeq_epi8(bytes, least))) << at;
    }
#else
    for (unsigned at = 0; at < 32; ++at)
        places |= (text[at] >= first && text[at] <= last ? 1U : 0U) << at;
#endif
    return places;
}

/// Makes the compiler load from the array again. It would otherwise pick what vectors have stored
/// there out of their registers, which is slower.
template <class Array>
AIFV_ALWAYS_INLINE void keep_in_memory([[maybe_unused]] Array& array) {
#ifdef AIFV_GNU_EXTENSIONS
    asm("" : "+m"(array));
#endif
}

/// A hint. The address need not be valid.
AIFV_ALWAYS_INLINE void prefetch([[maybe_unused]] std::uintptr_t address) {
#ifdef AIFV_GNU_EXTENSIONS
    __builtin_prefetch(reinterpret_cast<const void*>(address)); // NOLINT(performance-no-int-to-ptr)
#endif
}

/// The upper half of the product.
AIFV_ALWAYS_INLINE std::uint64_t multiply_high(std::uint64_t left, std::uint64_t right) {
#if defined(AIFV_GNU_EXTENSIONS) && defined(__SIZEOF_INT128__)
    return static_cast<std::uint64_t>(static_cast<__uint128_t>(left) * right >> 64);
#else
    constexpr std::uint64_t half = 0xFFFFFFFF;
    const std::uint64_t middle =
        (left >> 32) * (right & half) + ((left & half) * (right & half) >> 32);
    const std::uint64_t other = (left & half) * (right >> 32) + (middle & half);
    return (left >> 32) * (right >> 32) + (middle >> 32) + (other >> 32);
#endif
}

#ifdef __has_feature
#if __has_feature(address_sanitizer)
#define AIFV_ADDRESS_SANITIZER
#endif
#endif

/// Not under a sanitizer, which must see where each buffer ends.
#if defined(__linux__) && !defined(__SANITIZE_ADDRESS__) && !defined(AIFV_ADDRESS_SANITIZER)
inline constexpr bool uses_large_pages = true;
#else
inline constexpr bool uses_large_pages = false;
#endif
inline constexpr std::size_t large_page = std::size_t{2} << 20;

/// Fresh memory on large pages, which spares most of its page faults. It is apart from the heap,
/// and goes back to the system when it is released. Null if it is not to be had, or if the
/// process's address space is limited, so that what stays unused of it could be missed.
std::shared_ptr<std::byte> map_large_pages(std::size_t size);

/// How many threads can run at once, given this thread's affinity and the process's CPU quota.
unsigned usable_cpus();

/// The tightest quota among the process's control groups, in whole CPUs, rounded up. `root` is
/// empty, or for tests a folder that stands in for "/".
std::optional<unsigned> cpu_quota(const std::string& root);

/// The same for memory, in bytes. The process's own limits count too.
std::optional<std::uint64_t> memory_limit(const std::string& root);

} // namespace aifv::detail
