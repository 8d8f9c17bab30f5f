if(AIFV_BUILD_PYTHON)
    find_package(Python REQUIRED COMPONENTS Interpreter)
endif()
find_package(Boost 1.74 REQUIRED COMPONENTS iostreams log unit_test_framework)
find_package(CLI11 REQUIRED)
find_package(spdlog REQUIRED)
find_library(AIFV_XXHASH_LIBRARY xxhash REQUIRED)
find_library(AIFV_STATIC_ZSTD libzstd.a REQUIRED) # only the static library exports Huff0

include(portable.cmake)

find_package(LibLZMA REQUIRED)
find_package(ZLIB REQUIRED)
add_library(aifv_test_foreign STATIC support/foreign_files.cpp)
aifv_configure_target(aifv_test_foreign)
target_include_directories(aifv_test_foreign PRIVATE .)
target_link_libraries(aifv_test_foreign PRIVATE LibLZMA::LibLZMA ZLIB::ZLIB ${AIFV_STATIC_ZSTD})

aifv_add_tests(aifv-posix-tests
    SOURCES unit/logs/fork_test.cpp unit/logs/housekeeping_test.cpp unit/logs/killed_workers_test.cpp
        unit/logs/log_file_test.cpp unit/stream/peers_test.cpp unit/filters/real_devices_test.cpp unit/filters/sinks_test.cpp
        unit/logs/confinement_test.cpp unit/logs/shared_logs_test.cpp unit/filters/stack_test.cpp
        unit/logs/log_reader_test.cpp unit/logs/times_test.cpp support/timed_logs.cpp
        unit/logs/mixed_times_test.cpp unit/query/time_spellings_test.cpp support/line_times.cpp
        unit/foreign/foreign_test.cpp unit/logs/histories_test.cpp unit/logs/live_reading_test.cpp
        unit/logs/rotated_files_test.cpp unit/logs/host_test.cpp
    SUITES forks housekeeping killed_workers log_files peers real_data real_devices sinks stack
        busy_forks confinement host_memory shared_logs log_readers times foreign_formats_read
        histories hosts live_reading rotated_files mixed_times time_spellings
    LIBRARIES aifv::filters Boost::log spdlog::spdlog aifv_test_foreign ${AIFV_STATIC_ZSTD}
        ${CMAKE_DL_LIBS})
# It searches megabytes for each query.
set_source_files_properties(support/timed_logs.cpp PROPERTIES COMPILE_OPTIONS -O1)
target_sources(aifv-thread-tests PRIVATE unit/logs/background_commits_test.cpp)
add_test(NAME background_commits COMMAND aifv-thread-tests --run_test=background_commits)
aifv_add_tests(aifv-fault-tests SOURCES unit/filters/faults_test.cpp SUITES faults LIBRARIES aifv::filters)
aifv_add_tests(aifv-system-tests
    SOURCES system/appending_test.cpp system/command_test.cpp system/dictionary_test.cpp
        system/examples_test.cpp
        system/gzip_habits_test.cpp system/packages_test.cpp system/reading_test.cpp
        system/other_formats_test.cpp system/tools_test.cpp system/volumes_test.cpp
    SUITES appending command dictionary_commands examples file_safety gzip_habits live_command packages reading
        other_formats rebuilds tools volumes)
target_compile_definitions(aifv-system-tests PRIVATE AIFV_CXX="${CMAKE_CXX_COMPILER}"
    AIFV_CC="${CMAKE_C_COMPILER}" AIFV_PYTHON="${Python_EXECUTABLE}")

set_tests_properties(real_data PROPERTIES SKIP_REGULAR_EXPRESSION "shared/data is absent")
# Under a sanitizer these would only repeat other tests, slowly.
set_tests_properties(gzip_habits packages real_data PROPERTIES LABELS release_only)
# A sanitizer makes every frame larger, and keeps what is freed.
set_tests_properties(stack host_memory PROPERTIES LABELS release_only)
# Before Clang 18, ASan's allocator stays locked in a child if another thread was in it at the fork.
set_tests_properties(busy_forks hosts PROPERTIES LABELS release_only)
# These build the whole project again and again, so tests/run leaves them to .ci/run.
set_tests_properties(rebuilds PROPERTIES LABELS "release_only;slow")

if(AIFV_BUILD_PYTHON)
    add_test(NAME python
        COMMAND Python::Interpreter -B -m pytest -q -rs -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/python)
    set_tests_properties(python PROPERTIES LABELS release_only TIMEOUT 1200
        ENVIRONMENT_MODIFICATION
        "PYTHONPATH=set:${PROJECT_BINARY_DIR}/python;PATH=path_list_prepend:${PROJECT_BINARY_DIR}/bin")
endif()

add_subdirectory(bench)
if(AIFV_BUILD_FUZZERS)
    add_subdirectory(fuzz)
endif()
