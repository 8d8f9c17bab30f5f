find_package(Boost 1.74 REQUIRED COMPONENTS iostreams log unit_test_framework)
find_package(CLI11 REQUIRED)
find_package(spdlog REQUIRED)
find_library(AIFV_XXHASH_LIBRARY xxhash REQUIRED)
find_library(AIFV_STATIC_ZSTD libzstd.a REQUIRED) # only the static library exports Huff0

# The plugin's objects, with the internals that a shared library hides.
get_property(plugin_objects GLOBAL PROPERTY aifv_plugin_objects)
add_library(aifv_test_support STATIC reference/decoder.cpp support/plain_recurrences.cpp
    support/samples.cpp support/searches.cpp support/streams.cpp ${plugin_objects})
aifv_configure_target(aifv_test_support)
target_include_directories(aifv_test_support PUBLIC .)
target_link_libraries(aifv_test_support PUBLIC aifv_internals Threads::Threads ${AIFV_XXHASH_LIBRARY})

function(aifv_add_tests program)
    cmake_parse_arguments(PARSE_ARGV 1 given "" "" "SOURCES;SUITES;LIBRARIES")
    add_executable(${program} unit/main.cpp ${given_SOURCES})
    aifv_configure_target(${program})
    # Optimising the tests' own code takes longer than it saves.
    target_compile_options(${program} PRIVATE -O1)
    target_compile_definitions(${program} PRIVATE
        AIFV_SOURCE_DIR="${PROJECT_SOURCE_DIR}" AIFV_BINARY_DIR="${PROJECT_BINARY_DIR}")
    target_link_libraries(${program} PRIVATE
        aifv_test_support Boost::unit_test_framework ${given_LIBRARIES})
    foreach(suite IN LISTS given_SUITES)
        add_test(NAME ${suite} COMMAND ${program} --run_test=${suite} --log_level=test_suite)
        set_tests_properties(${suite} PROPERTIES TIMEOUT 1200)
    endforeach()
endfunction()

aifv_add_tests(aifv-tests
    SOURCES unit/archive_test.cpp unit/code_test.cpp unit/codec_test.cpp unit/damage_test.cpp
        unit/filter_failures_test.cpp unit/filters_test.cpp unit/golden_test.cpp
        unit/fork_test.cpp unit/housekeeping_test.cpp unit/log_file_test.cpp unit/model_test.cpp
        unit/portability_test.cpp unit/search_test.cpp unit/sinks_test.cpp unit/version_1_test.cpp
    SUITES archives code_builder codec damage excerpts filter_failures filters forks golden_files
        housekeeping log_files models portability real_data recovery search sinks version_1
    LIBRARIES aifv::filters Boost::log spdlog::spdlog ${AIFV_STATIC_ZSTD})
aifv_add_tests(aifv-fault-tests SOURCES unit/faults_test.cpp SUITES faults LIBRARIES aifv::filters)
aifv_add_tests(aifv-thread-tests SOURCES unit/threads_test.cpp SUITES threads)
aifv_add_tests(aifv-system-tests
    SOURCES system/appending_test.cpp system/command_test.cpp system/examples_test.cpp
        system/gzip_habits_test.cpp system/packages_test.cpp system/reading_test.cpp
        system/tools_test.cpp system/volumes_test.cpp
    SUITES appending command examples file_safety gzip_habits live_command packages reading tools
        volumes)

set_tests_properties(real_data PROPERTIES SKIP_REGULAR_EXPRESSION "shared/data is absent")
# Under a sanitizer these would only repeat other tests, slowly.
set_tests_properties(packages real_data PROPERTIES LABELS release_only)

add_subdirectory(bench)
if(AIFV_BUILD_FUZZERS)
    add_subdirectory(fuzz)
endif()
