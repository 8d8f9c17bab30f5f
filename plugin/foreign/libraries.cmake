# Finds the libraries that read other formats. Sets aifv_foreign_libraries, and the same for
# pkg-config in aifv_foreign_flags.

file(GLOB foreign_sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/*.cpp)
aifv_add_plugin_objects(aifv_foreign ${foreign_sources})
set(aifv_foreign_libraries "")
set(aifv_foreign_flags "")

function(aifv_use_library name library header format)
    set(AIFV_WITH_${name} AUTO CACHE STRING "Read ${format} files: ON, OFF, or AUTO if lib${library} is found")
    set_property(CACHE AIFV_WITH_${name} PROPERTY STRINGS AUTO ON OFF)
    if(AIFV_WITH_${name})
        find_path(AIFV_${name}_HEADERS ${header} DOC "The folder that holds ${header}")
        find_library(AIFV_${name}_LIBRARY NAMES ${library} lib${library} DOC "lib${library}")
    endif()
    if(AIFV_WITH_${name} AND AIFV_${name}_HEADERS AND AIFV_${name}_LIBRARY)
        target_include_directories(aifv_foreign SYSTEM PRIVATE ${AIFV_${name}_HEADERS})
        target_compile_definitions(aifv_internals INTERFACE AIFV_WITH_${name})
        set(aifv_foreign_libraries ${aifv_foreign_libraries} $<BUILD_INTERFACE:${AIFV_${name}_LIBRARY}>
            PARENT_SCOPE)
        # The installed package looks for it again, since it may be used on another machine.
        if(aifv_linkage STREQUAL STATIC)
            cmake_path(GET AIFV_${name}_LIBRARY PARENT_PATH folder)
            set_property(GLOBAL APPEND_STRING PROPERTY aifv_imports
                "\n        aifv_import_library(${library} \"${folder}\")")
        endif()
        set(aifv_foreign_flags "${aifv_foreign_flags} -l${library}" PARENT_SCOPE)
    elseif(AIFV_WITH_${name} AND NOT AIFV_WITH_${name} STREQUAL AUTO)
        message(FATAL_ERROR "Reading ${format} files needs ${header} and lib${library}, which were not found")
    else()
        message(STATUS "aifv: this build will not read ${format} files, which needs lib${library}")
        set_property(GLOBAL APPEND PROPERTY aifv_left_out ${format})
    endif()
endfunction()
aifv_use_library(ZLIB z zlib.h gzip)
aifv_use_library(ZSTD zstd zstd.h zstd)
aifv_use_library(LZMA lzma lzma.h xz)

# Whatever takes in the plugin's objects needs them too.
target_link_libraries(aifv_internals INTERFACE ${aifv_foreign_libraries})
if(aifv_linkage STREQUAL SHARED)
    set(aifv_foreign_flags "")
endif()
