# tests/system/examples_test.cpp runs these.
find_package(Boost 1.74 REQUIRED COMPONENTS log)
find_package(spdlog REQUIRED)

function(aifv_add_example name)
    add_executable(example-${name} ${name}.cpp)
    aifv_configure_target(example-${name})
    target_link_libraries(example-${name} PRIVATE ${ARGN})
endfunction()

add_executable(example-from_c from_c.c)
aifv_configure_target(example-from_c)
set_target_properties(example-from_c PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)
target_link_libraries(example-from_c PRIVATE aifv::c)

aifv_add_example(hello aifv::filters)
aifv_add_example(pipeline aifv::filters)
aifv_add_example(plugin_only aifv::plugin)
aifv_add_example(read_lines aifv::filters)
aifv_add_example(small_batches aifv::plugin)
aifv_add_example(socket aifv::filters)
aifv_add_example(with_boost_log aifv::filters Boost::log)
aifv_add_example(with_spdlog aifv::filters spdlog::spdlog)
# GCC 16 sees an overrun inside boost::make_shared, on a path that cannot be taken.
target_compile_options(example-with_boost_log PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-array-bounds>)
