set(CPACK_GENERATOR DEB)
# The project names no maintainer, so this address is one that cannot exist.
set(CPACK_PACKAGE_CONTACT "The aifv maintainers <maintainers@aifv.invalid>")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "streaming compressor for logs")
set(CPACK_PACKAGE_DESCRIPTION [[
aifv learns a log's lines and fields as it goes, and codes them with AIFV-2
tree pairs. A flushed line survives a crash, and a search skips the parts of a
file that cannot hold its text.

This package has the command, its wrappers, and the static libraries and
headers for C, C++ and Boost.Iostreams.]])
set(CPACK_STRIP_FILES ON)
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_LIST_DIR}/stage.cmake)
set(CPACK_AIFV_CHANGELOG ${CMAKE_CURRENT_LIST_DIR}/changelog)
set(CPACK_AIFV_ARCHITECTURE ${CMAKE_LIBRARY_ARCHITECTURE})
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
set(CPACK_DEBIAN_PACKAGE_SECTION utils)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "libboost-iostreams-dev (>= 1.74), liblzma-dev, libstdc++6, libzstd-dev, zlib1g-dev")
get_property(CPACK_AIFV_LEFT_OUT GLOBAL PROPERTY aifv_left_out)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "less, libboost-log-dev, libspdlog-dev")
include(CPack)
