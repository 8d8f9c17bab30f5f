find_package(Boost 1.74 REQUIRED COMPONENTS iostreams log unit_test_framework)
find_package(CLI11 REQUIRED)
find_package(spdlog REQUIRED)
find_package(ZLIB REQUIRED)
find_library(AIFV_XXHASH_LIBRARY xxhash REQUIRED)
find_library(AIFV_STATIC_ZSTD libzstd.a REQUIRED) # only the static library exports Huff0

# The plugin's objects, with the internals that a shared library hides.
get_property(plugin_objects GLOBAL PROPERTY aifv_plugin_objects)
add_library(aifv_test_support STATIC reference/decoder.cpp support/plain_recurrences.cpp
    support/samples.cpp support/streams.cpp ${plugin_objects})
aifv_configure_target(aifv_test_support)
target_include_directories(aifv_test_support PUBLIC . ../plugin ../plugin/include)
target_link_libraries(aifv_test_support PUBLIC Threads::Threads ${AIFV_XXHASH_LIBRARY})

add_executable(aifv-tests
    unit/archive_test.cpp unit/code_test.cpp unit/codec_test.cpp unit/damage_test.cpp
    unit/filter_failures_test.cpp unit/filters_test.cpp unit/golden_test.cpp unit/log_file_test.cpp
    unit/main.cpp unit/model_test.cpp unit/sinks_test.cpp unit/threads_test.cpp)
aifv_configure_target(aifv-tests)
target_compile_definitions(aifv-tests PRIVATE AIFV_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(aifv-tests PRIVATE aifv_test_support aifv::filters Boost::log
    Boost::unit_test_framework spdlog::spdlog ZLIB::ZLIB ${AIFV_STATIC_ZSTD})

foreach(suite archives code_builder codec damage filter_failures filters golden_files log_files models
        recovery sinks threads)
    add_test(NAME ${suite} COMMAND aifv-tests --run_test=${suite} --report_level=short)
    set_tests_properties(${suite} PROPERTIES TIMEOUT 600)
endforeach()

add_subdirectory(bench)
if(AIFV_BUILD_FUZZERS)
    add_subdirectory(fuzz)
endif()
