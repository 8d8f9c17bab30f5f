file(GLOB_RECURSE sources CONFIGURE_DEPENDS
    support/*.cpp code/*.cpp entropy/*.cpp model/*.cpp query/*.cpp stream/*.cpp c/*.cpp)
# These are compiled once for each instruction set.
file(GLOB variant_sources CONFIGURE_DEPENDS code/matrix_row.cpp entropy/*kernels.cpp)
list(REMOVE_ITEM sources ${variant_sources})

# xxHash and Highway are used as headers only, so they add nothing to what users link. A parent
# project's target comes first, then the cache variable, and then a search.
function(aifv_find_headers variable header)
    foreach(target IN LISTS ARGN)
        if(TARGET ${target})
            set(${variable} $<TARGET_PROPERTY:${target},INTERFACE_INCLUDE_DIRECTORIES> PARENT_SCOPE)
            return()
        endif()
    endforeach()
    find_path(${variable} ${header} DOC "The folder that holds ${header}" REQUIRED)
endfunction()
aifv_find_headers(AIFV_XXHASH_INCLUDE_DIR xxhash.h xxHash::xxhash xxhash)
aifv_find_headers(AIFV_HIGHWAY_INCLUDE_DIR hwy/highway.h hwy::hwy hwy)

# For whatever includes the plugin's own headers.
add_library(aifv_internals INTERFACE)
target_include_directories(aifv_internals INTERFACE . include)
target_compile_definitions(aifv_internals INTERFACE AIFV_VERSION="${PROJECT_VERSION}")

# Many Intel CPUs decode a jump slowly if it crosses a 32-byte boundary.
include(CheckCXXCompilerFlag)
set(align_jumps -mbranches-within-32B-boundaries)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    set(align_jumps -Wa,${align_jumps})
endif()
check_cxx_compiler_flag(${align_jumps} AIFV_CAN_ALIGN_JUMPS)

# Object libraries let the tests reach the internals that a shared library hides.
function(aifv_add_plugin_objects name)
    add_library(${name} OBJECT ${ARGN})
    aifv_configure_target(${name})
    target_link_libraries(${name} PRIVATE aifv_internals)
    target_compile_options(${name} PRIVATE $<$<BOOL:${AIFV_CAN_ALIGN_JUMPS}>:${align_jumps}>)
    if(AIFV_BUILD_FUZZERS)
        target_compile_options(${name} PRIVATE -fsanitize=fuzzer-no-link
            -fno-sanitize-coverage=trace-cmp) # tracing comparisons costs more than it finds
    endif()
    set_property(GLOBAL APPEND PROPERTY aifv_plugin_objects $<TARGET_OBJECTS:${name}>)
endfunction()

function(aifv_add_variant variant)
    aifv_add_plugin_objects(aifv_${variant} ${variant_sources})
    set_target_properties(aifv_${variant} PROPERTIES UNITY_BUILD ON) # Highway is slow to compile
    target_include_directories(aifv_${variant} SYSTEM PRIVATE
        ${AIFV_XXHASH_INCLUDE_DIR} ${AIFV_HIGHWAY_INCLUDE_DIR})
    # Highway's assertions would need its library.
    target_compile_definitions(aifv_${variant} PRIVATE AIFV_VARIANT=${variant} HWY_IS_DEBUG_BUILD=0)
    if(NOT MSVC)
        # In every build type: a function that is not inlined could be shared with other variants.
        target_compile_options(aifv_${variant} PRIVATE ${ARGN} -O3 -finline-functions
            $<$<CXX_COMPILER_ID:GNU>:-finline>
            -fno-tree-vectorize -fno-tree-slp-vectorize) # they would undo the lanes' scalar loops
    endif()
endfunction()

aifv_add_plugin_objects(aifv_core ${sources})
# The models stay apart, so that how far one's loop is inlined does not depend on the others' size.
aifv_join_by_folder(aifv_core "^plugin/(query|stream)")
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND NOT CMAKE_UNITY_BUILD)
    # Its loops are short, and GCC's vector forms of them are slower.
    set_source_files_properties(model/log/encode/log_encoder.cpp PROPERTIES
        COMPILE_OPTIONS -fno-tree-loop-vectorize)
endif()
# One fuzzer links its own version of this file.
set_source_files_properties(stream/format/framing.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
aifv_add_variant(portable)
# On Windows, GCC does not align the stack for AVX registers (its bug 54412).
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$" AND CMAKE_SIZEOF_VOID_P EQUAL 8
    AND NOT WIN32)
    set(avx2 -mavx2 -mbmi -mbmi2 -mlzcnt -mfma -mf16c -mpclmul -maes)
    aifv_add_variant(avx2 ${avx2})
    aifv_add_variant(avx512 ${avx2} -mavx512f -mavx512vl -mavx512bw -mavx512dq)
    target_compile_definitions(aifv_internals INTERFACE AIFV_X86_VARIANTS)
endif()

# The C interface has no other formats and no log files. A system without POSIX has no log files.
get_property(codec_objects GLOBAL PROPERTY aifv_plugin_objects)
include(foreign/libraries.cmake)
set(aifv_foreign_flags "${aifv_foreign_flags}" PARENT_SCOPE)
if(UNIX)
    file(GLOB_RECURSE log_sources CONFIGURE_DEPENDS logs/*.cpp)
    aifv_add_plugin_objects(aifv_logs ${log_sources})
    aifv_join_by_folder(aifv_logs ^plugin/logs)
    target_compile_definitions(aifv_logs PRIVATE _FILE_OFFSET_BITS=64)
endif()

get_property(objects GLOBAL PROPERTY aifv_plugin_objects)
aifv_add_library(plugin cpp ${objects})
target_compile_features(aifv_plugin INTERFACE cxx_std_20)
target_link_libraries(aifv_plugin PRIVATE ${aifv_foreign_libraries})

# aifv::c offers the C interface alone: it asks for no C++20, and its soname outlasts releases.
if(aifv_linkage STREQUAL SHARED)
    aifv_add_library(c c ${codec_objects})
    aifv_publish(plugin aifv-plugin -laifv_plugin)
    aifv_publish(c aifv-c -laifv_c)
else()
    # A C compiler does not link the C++ library by itself.
    set(runtime ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
    list(FILTER runtime INCLUDE REGEX "^(stdc\\+\\+|c\\+\\+.*|m)$")
    foreach(library IN LISTS runtime)
        target_link_libraries(aifv_plugin INTERFACE $<$<LINK_LANGUAGE:C>:${library}>)
    endforeach()
    add_library(aifv_c INTERFACE)
    target_link_libraries(aifv_c INTERFACE $<LINK_ONLY:aifv::plugin>)
    list(JOIN runtime " -l" runtime)
    aifv_publish(plugin aifv-plugin "-laifv_plugin${aifv_foreign_flags} -l${runtime}")
    aifv_publish(c aifv-c "-laifv_plugin -l${runtime}")
endif()

if(AIFV_BUILD_PYTHON)
    add_subdirectory(python)
endif()
