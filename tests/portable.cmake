# The tests that need neither POSIX nor Boost's compiled libraries. platforms/ builds them too.

# The plugin's objects, with the internals that a shared library hides.
get_property(plugin_objects GLOBAL PROPERTY aifv_plugin_objects)
set(support reference/decoder.cpp support/plain_recurrences.cpp support/samples.cpp
    support/searches.cpp support/streams.cpp)
list(TRANSFORM support PREPEND ${CMAKE_CURRENT_LIST_DIR}/)
add_library(aifv_test_support STATIC ${support} ${plugin_objects})
aifv_configure_target(aifv_test_support)
target_include_directories(aifv_test_support PUBLIC ${CMAKE_CURRENT_LIST_DIR})
target_link_libraries(aifv_test_support PUBLIC aifv_internals Threads::Threads ${AIFV_XXHASH_LIBRARY})

add_library(aifv_test_main OBJECT ${CMAKE_CURRENT_LIST_DIR}/unit/main.cpp)
aifv_configure_target(aifv_test_main)
target_link_libraries(aifv_test_main PUBLIC Boost::unit_test_framework)

function(aifv_add_tests program)
    cmake_parse_arguments(PARSE_ARGV 1 given "" "" "SOURCES;SUITES;LIBRARIES")
    list(TRANSFORM given_SOURCES PREPEND ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/)
    add_executable(${program} ${given_SOURCES})
    aifv_configure_target(${program})
    # Optimising the tests' own code takes longer than it saves.
    target_compile_options(${program} PRIVATE -O0)
    # They share large headers.
    set_target_properties(${program} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
    target_compile_definitions(${program} PRIVATE
        AIFV_SOURCE_DIR="${aifv_SOURCE_DIR}" AIFV_BINARY_DIR="${aifv_BINARY_DIR}")
    target_link_libraries(${program} PRIVATE aifv_test_main aifv_test_support ${given_LIBRARIES})
    foreach(suite IN LISTS given_SUITES)
        add_test(NAME ${suite} COMMAND ${program} --run_test=${suite} --log_level=test_suite)
        set_tests_properties(${suite} PROPERTIES TIMEOUT 1200)
    endforeach()
endfunction()

aifv_add_tests(aifv-tests
    SOURCES unit/filters/adapters_test.cpp unit/filters/holding_test.cpp unit/filters/positions_test.cpp
        unit/stream/archive_test.cpp unit/c/c_interface_test.cpp unit/code/code_test.cpp unit/stream/codec_test.cpp
        unit/stream/damage_test.cpp unit/filters/filter_failures_test.cpp unit/filters/filters_test.cpp unit/stream/golden_test.cpp
        unit/entropy/lanes_test.cpp unit/model/model_test.cpp unit/support/portability_test.cpp unit/model/ranking_test.cpp
        unit/stream/dictionary_test.cpp unit/stream/search_test.cpp unit/stream/version_1_test.cpp
    SUITES adapters holding_filters positions single_streams
        archives c_interface code_builder codec damage dictionaries slices filter_failures filters
        golden_files lanes models portability rankings recovery search version_1
    LIBRARIES aifv::filters)
aifv_add_tests(aifv-thread-tests SOURCES unit/stream/threads_test.cpp SUITES threads)

add_executable(aifv-fingerprint ${CMAKE_CURRENT_LIST_DIR}/platforms/fingerprint.cpp)
aifv_configure_target(aifv-fingerprint)
target_link_libraries(aifv-fingerprint PRIVATE aifv_test_support)
