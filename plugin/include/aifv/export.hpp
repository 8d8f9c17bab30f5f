#pragma once

// The public side of the portability header. It is valid C too.

/// AIFV_API marks what the shared libraries export; everything else is hidden. On Windows the
/// libraries are static.
#if defined(__GNUC__) && !defined(_WIN32)
#define AIFV_API __attribute__((visibility("default")))
#else
#define AIFV_API
#endif
