cmake_minimum_required(VERSION 3.22)
set(aifv_parent_version "${CMAKE_PROJECT_VERSION}")
project(aifv VERSION 4.0.0 LANGUAGES CXX
    DESCRIPTION "Streaming log compressor with AIFV-2 codes, for Boost.Iostreams")
# CMake would give our version to a parent project that has none.
if(NOT PROJECT_IS_TOP_LEVEL AND aifv_parent_version STREQUAL "")
    foreach(part "" _MAJOR _MINOR _PATCH _TWEAK)
        unset(CMAKE_PROJECT_VERSION${part} CACHE)
    endforeach()
endif()

# Where CMake has dropped its own FindBoost, Boost's package files serve.
if(POLICY CMP0167)
    cmake_policy(SET CMP0167 NEW)
endif()

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

option(AIFV_BUILD_FILTERS "Build the Boost.Iostreams filters" ON)
option(AIFV_BUILD_COMMAND "Build the aifv command, which needs the filters and POSIX"
    ${PROJECT_IS_TOP_LEVEL})
option(AIFV_BUILD_PYTHON "Build the Python package into the build folder" OFF)
option(AIFV_WARNINGS_AS_ERRORS "Fail on compiler warnings" OFF)
if(PROJECT_IS_TOP_LEVEL)
    option(BUILD_TESTING "Build the tests, examples and benchmark" ON)
    option(AIFV_BUILD_FUZZERS "Build the fuzzers too; needs Clang" OFF)
    set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
    if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
        set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
    endif()
endif()

find_package(Threads REQUIRED)

function(aifv_configure_target target)
    target_compile_features(${target} PRIVATE cxx_std_20)
    if(NOT MSVC)
        # A parent project chooses its own warnings, and may not mark its Boost as a system library.
        if(aifv_IS_TOP_LEVEL OR AIFV_WARNINGS_AS_ERRORS)
            target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic)
        endif()
        target_compile_options(${target} PRIVATE
            # GCC 12 sees overlaps in std::string's own code.
            $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>
            # And it takes joined sources for headers.
            $<$<AND:$<COMPILE_LANG_AND_ID:CXX,GNU>,$<BOOL:$<TARGET_PROPERTY:UNITY_BUILD>>>:-Wno-subobject-linkage>
            $<$<BOOL:${AIFV_WARNINGS_AS_ERRORS}>:-Werror>)
    endif()
    set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON
        CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
endfunction()

# Most of a small file's time goes to the standard headers, so a target's sources are compiled as
# one for each folder that matches the regular expression `folders`. Whoever sets CMAKE_UNITY_BUILD,
# to on or off, gets just that.
function(aifv_join_by_folder target folders)
    if(DEFINED CMAKE_UNITY_BUILD)
        return()
    endif()
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
    get_target_property(sources ${target} SOURCES)
    list(FILTER sources INCLUDE REGEX "\\.cpp$")
    foreach(source IN LISTS sources)
        cmake_path(ABSOLUTE_PATH source)
        cmake_path(GET source PARENT_PATH folder)
        cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${aifv_SOURCE_DIR})
        if(folder MATCHES "${folders}")
            string(MAKE_C_IDENTIFIER ${folder} group)
            set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
        endif()
    endforeach()
endfunction()

# Installs a library of the current folder as aifv::<name>, with its headers and pkg-config file.
function(aifv_publish name package libraries)
    add_library(aifv::${name} ALIAS aifv_${name})
    set_target_properties(aifv_${name} PROPERTIES EXPORT_NAME ${name})
    target_include_directories(aifv_${name} INTERFACE
        $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
        $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
    install(TARGETS aifv_${name} EXPORT aifv)
    install(DIRECTORY include/aifv TYPE INCLUDE)

    file(RELATIVE_PATH to_headers ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
    file(CONFIGURE OUTPUT ${package}.pc @ONLY CONTENT [[
libdir=${pcfiledir}/..
includedir=${libdir}/@to_headers@

Name: @package@
Description: @PROJECT_DESCRIPTION@
Version: @PROJECT_VERSION@
Cflags: -I${includedir}
Libs: -L${libdir} @libraries@ -pthread
]])
    install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${package}.pc
        DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()

# Windows would need a list of exports, so its libraries are static.
set(aifv_linkage STATIC)
if(BUILD_SHARED_LIBS AND NOT WIN32)
    set(aifv_linkage SHARED)
endif()

# The C++ ABI may change with any release that adds something, so its soname has the minor version.
set(aifv_cpp_abi ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
set(aifv_c_abi 1)
set(aifv_c_symbols "aifv_*;")
set(aifv_cpp_symbols "_ZN4aifv*; _ZNK4aifv*; _ZT[ISV]N4aifv*; _ZT[hv]*N4aifv*; ${aifv_c_symbols}")

# `language` is c or cpp.
function(aifv_add_library name language)
    add_library(aifv_${name} ${aifv_linkage} ${ARGN})
    aifv_configure_target(aifv_${name})
    set_target_properties(aifv_${name} PROPERTIES LINKER_LANGUAGE CXX INSTALL_RPATH $ORIGIN
        SOVERSION ${aifv_${language}_abi})
    target_link_libraries(aifv_${name} PRIVATE Threads::Threads)
    if(aifv_linkage STREQUAL SHARED AND NOT APPLE)
        # Hidden visibility alone would still export the standard library's template instances.
        set(map ${CMAKE_CURRENT_BINARY_DIR}/${name}.map)
        file(CONFIGURE OUTPUT ${map} CONTENT "{ global: ${aifv_${language}_symbols} local: *; };")
        target_link_options(aifv_${name} PRIVATE LINKER:--version-script=${map})
    endif()
endfunction()

add_subdirectory(plugin)
if(AIFV_BUILD_FILTERS)
    add_subdirectory(filters)
endif()

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/aifv)
install(EXPORT aifv NAMESPACE aifv:: FILE aifv-targets.cmake DESTINATION ${package_dir})
get_property(aifv_imports GLOBAL PROPERTY aifv_imports)
file(CONFIGURE OUTPUT aifv-config.cmake @ONLY CONTENT [[
if(POLICY CMP0167)
    cmake_policy(SET CMP0167 NEW)
endif()
# Only a program that reads other formats needs these libraries.
function(aifv_import_library name last_seen_in)
    find_library(aifv_${name}_library NAMES ${name} lib${name} PATHS ${last_seen_in})
    mark_as_advanced(aifv_${name}_library)
    if(aifv_${name}_library)
        target_link_libraries(aifv::plugin INTERFACE $<LINK_ONLY:${aifv_${name}_library}>)
    endif()
endfunction()
# Imported targets outlive a function, and the variables that these calls set do not.
function(aifv_import_targets)
    find_package(Threads QUIET)
    # Only aifv::filters needs Boost, so a program that uses the plugin alone builds without it.
    if(CMAKE_CXX_COMPILER_LOADED AND NOT TARGET Boost::iostreams)
        find_package(Boost 1.74 QUIET COMPONENTS iostreams)
    endif()
    set(is_imported FALSE)
    if(TARGET aifv::plugin)
        set(is_imported TRUE)
    endif()
    include(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/aifv-targets.cmake)
    if(NOT is_imported)@aifv_imports@
        if(TARGET aifv::filters)
            target_link_libraries(aifv::filters INTERFACE Boost::iostreams)
        endif()
    endif()
endfunction()
aifv_import_targets()
if(NOT TARGET Threads::Threads)
    set(aifv_FOUND FALSE)
    set(aifv_NOT_FOUND_MESSAGE "aifv needs threads, which were not found")
endif()
]])
write_basic_package_version_file(aifv-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/aifv-config.cmake
    ${PROJECT_BINARY_DIR}/aifv-config-version.cmake DESTINATION ${package_dir})

if(PROJECT_IS_TOP_LEVEL)
    install(FILES README.md TYPE DOC)
    install(DIRECTORY docs TYPE DOC)

    include(.packaging/deb.cmake)

    if(BUILD_TESTING AND TARGET aifv_cli)
        enable_language(C)
        enable_testing()
        add_subdirectory(tests)
        add_subdirectory(examples)
    endif()
endif()
