# The plugin, the filters and their portable tests, for a platform that has only the headers of
# Boost, Highway and xxHash. The script `run` drives it.
cmake_minimum_required(VERSION 3.22)
project(aifv_platforms CXX)
enable_testing()
find_package(Threads REQUIRED)

# The host's include folder has its C library too, so these get a folder of their own.
set(headers ${PROJECT_BINARY_DIR}/headers)
file(MAKE_DIRECTORY ${headers})
foreach(name boost hwy xxhash.h)
    file(CREATE_LINK /usr/include/${name} ${headers}/${name} SYMBOLIC)
endforeach()
set(AIFV_XXHASH_INCLUDE_DIR ${headers})
set(AIFV_HIGHWAY_INCLUDE_DIR ${headers})
include_directories(SYSTEM ${headers})
add_compile_definitions(AIFV_BOOST_IS_HEADERS_ONLY BOOST_TEST_NO_LIB XXH_INLINE_ALL=)
add_library(Boost::iostreams INTERFACE IMPORTED)
add_library(Boost::unit_test_framework INTERFACE IMPORTED)

set(CMAKE_UNITY_BUILD ON) # most of the time would go to the same headers, again and again
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
set(AIFV_WARNINGS_AS_ERRORS ON)
foreach(library ZLIB ZSTD LZMA)
    set(AIFV_WITH_${library} OFF CACHE STRING "")
endforeach()
add_subdirectory(../.. aifv)
include(../portable.cmake)
