#pragma once

// Not part of the API: what a program needs in order to use the C++ headers. Each of them is empty
// without AIFV_HAS_CXX20, so that the error below is the only one.

#if __cplusplus <= 201703L && (!defined(_MSVC_LANG) || _MSVC_LANG <= 201703L)
#error "aifv needs C++20: compile with -std=c++20, or use its C interface, <aifv/aifv.h>"
#else
#define AIFV_HAS_CXX20

#include <aifv/export.hpp>

#include <version>

// The API passes strings and vectors, whose layout depends on the standard library and its mode. So
// a program calls a function that is named after its own layout, and the library has only one.
#if defined(_LIBCPP_VERSION)
#define AIFV_LAYOUT_CHECK built_with_libcxx
#elif !defined(__GLIBCXX__)
#define AIFV_LAYOUT_CHECK built_with_another_standard_library
#elif defined(_GLIBCXX_DEBUG) && !_GLIBCXX_USE_CXX11_ABI
#define AIFV_LAYOUT_CHECK built_with_libstdcxx_in_debug_mode_and_old_abi
#elif defined(_GLIBCXX_DEBUG)
#define AIFV_LAYOUT_CHECK built_with_libstdcxx_in_debug_mode
#elif !_GLIBCXX_USE_CXX11_ABI
#define AIFV_LAYOUT_CHECK built_with_libstdcxx_in_old_abi
#else
#define AIFV_LAYOUT_CHECK built_with_libstdcxx_in_usual_mode
#endif

namespace aifv::detail {
AIFV_API bool AIFV_LAYOUT_CHECK() noexcept;
inline const bool has_layout_of_library = AIFV_LAYOUT_CHECK();
} // namespace aifv::detail

#endif
