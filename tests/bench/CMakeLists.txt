find_package(LibLZMA REQUIRED)
find_package(ZLIB REQUIRED)

add_executable(aifv-bench codecs.cpp codes.cpp main.cpp measure.cpp peers.cpp plot.cpp scale.cpp)
aifv_configure_target(aifv-bench)
target_link_libraries(aifv-bench PRIVATE aifv_test_support aifv::filters CLI11::CLI11
    ZLIB::ZLIB LibLZMA::LibLZMA ${AIFV_STATIC_ZSTD})

add_test(NAME benchmark_runs
    COMMAND aifv-bench --passes=1 --scale=1 --plot=plot.svg ${PROJECT_SOURCE_DIR}/README.md)
