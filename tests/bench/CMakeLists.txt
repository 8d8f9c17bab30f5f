add_executable(aifv-bench codecs.cpp codes.cpp dictionaries.cpp entropy_coders.cpp logging.cpp main.cpp measure.cpp
    memory.cpp peers.cpp plain_coder.cpp plot.cpp processes.cpp scripts.cpp search.cpp)
aifv_configure_target(aifv-bench)
aifv_join_by_folder(aifv-bench ^tests/bench)
target_link_libraries(aifv-bench PRIVATE aifv_test_support aifv::filters CLI11::CLI11
    spdlog::spdlog ZLIB::ZLIB LibLZMA::LibLZMA ${AIFV_STATIC_ZSTD})
if(AIFV_BUILD_FUZZERS) # such a build measures nothing, and is slow to optimise
    target_compile_options(aifv-bench PRIVATE -O0)
endif()

add_executable(aifv-bench-filter filter_program.cpp)
aifv_configure_target(aifv-bench-filter)
target_link_libraries(aifv-bench-filter PRIVATE aifv::filters)
add_dependencies(aifv-bench aifv-bench-filter aifv_cli aifv_grep)

add_test(NAME benchmark_runs_processes
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/if-installed "gzip rg zstd" $<TARGET_FILE:aifv-bench>
        --passes=1 --coder --dictionaries --beside=$<TARGET_FILE:aifv_cli> --processes --search --logging --scale=1
        ${PROJECT_SOURCE_DIR}/README.md)
set_tests_properties(benchmark_runs_processes PROPERTIES SKIP_RETURN_CODE 77)
add_test(NAME benchmark_runs
    COMMAND aifv-bench --passes=1 --plot=plot.svg ${PROJECT_SOURCE_DIR}/README.md)

find_package(Boost 1.74 QUIET COMPONENTS serialization)
if(TARGET Boost::serialization)
    add_executable(aifv-bench-records EXCLUDE_FROM_ALL write_records.cpp)
    aifv_configure_target(aifv-bench-records)
    target_link_libraries(aifv-bench-records PRIVATE aifv_test_support Boost::serialization)
endif()
