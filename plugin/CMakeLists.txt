set(aifv_plugin_sources portability.cpp
    code/bounded_pair.cpp code/build_code.cpp code/corridor.cpp code/optimal_pair.cpp
    code/signature_table.cpp code/yardsticks.cpp
    entropy/code_planner.cpp entropy/dispatch.cpp entropy/symbol_reader.cpp
    entropy/symbol_writer.cpp entropy/tables.cpp entropy/tree_pair.cpp entropy/wide_lanes.cpp
    model/block_decoder.cpp model/block_encoder.cpp model/block_split.cpp model/cost_report.cpp model/log_decoder.cpp
    model/log_encoder.cpp model/log_state.cpp model/priced_parser.cpp model/read_id.cpp
    model/survey.cpp model/text_decoder.cpp
    model/text_encoder.cpp model/tokeniser.cpp model/value_encoder.cpp
    stream/archive.cpp stream/branches.cpp stream/recovery.cpp stream/decoder.cpp stream/encoder.cpp stream/error.cpp stream/foreign.cpp
    stream/framing.cpp stream/marker_search.cpp stream/mend.cpp stream/one_shot.cpp
    stream/parallel_decoder.cpp stream/segment_decoder.cpp stream/segment_encoder.cpp
    stream/segment_queue.cpp stream/serial_decoder.cpp stream/settings.cpp)

# Both are used as headers only, so they add nothing to what users link.
find_path(AIFV_XXHASH_INCLUDE_DIR xxhash.h REQUIRED)
find_path(AIFV_HIGHWAY_INCLUDE_DIR hwy/highway.h REQUIRED)

# Object libraries let the tests reach the internals that a shared library hides.
function(aifv_add_plugin_objects name)
    add_library(${name} OBJECT ${ARGN})
    aifv_configure_target(${name})
    target_include_directories(${name} PUBLIC . include)
    # A fused multiply-add rounds differently, and could make another CPU choose another tree.
    target_compile_options(${name} PRIVATE -ffp-contract=off)
    if(AIFV_BUILD_FUZZERS)
        target_compile_options(${name} PRIVATE -fsanitize=fuzzer-no-link
            -fno-sanitize-coverage=trace-cmp) # tracing comparisons costs more than it finds
    endif()
    set_property(GLOBAL APPEND PROPERTY aifv_plugin_objects $<TARGET_OBJECTS:${name}>)
endfunction()

function(aifv_add_kernels variant)
    aifv_add_plugin_objects(aifv_kernels_${variant} entropy/kernels.cpp)
    target_include_directories(aifv_kernels_${variant} SYSTEM PRIVATE
        ${AIFV_XXHASH_INCLUDE_DIR} ${AIFV_HIGHWAY_INCLUDE_DIR})
    target_compile_definitions(aifv_kernels_${variant} PRIVATE AIFV_KERNELS=${variant})
    target_compile_options(aifv_kernels_${variant} PRIVATE ${ARGN}
        -fno-tree-vectorize -fno-tree-slp-vectorize) # they would undo the lanes' scalar loops
endfunction()

aifv_add_plugin_objects(aifv_core ${aifv_plugin_sources})
aifv_add_kernels(portable)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
    set(avx2 -mavx2 -mbmi -mbmi2 -mlzcnt -mfma -mf16c -mpclmul -maes)
    aifv_add_kernels(avx2 ${avx2})
    aifv_add_kernels(avx512 ${avx2} -mavx512f -mavx512vl -mavx512bw -mavx512dq)
    target_compile_definitions(aifv_core PRIVATE AIFV_X86_KERNELS)
endif()

get_property(objects GLOBAL PROPERTY aifv_plugin_objects)
aifv_add_library(plugin aifv-plugin -laifv_plugin ${objects})
target_link_libraries(aifv_plugin PRIVATE Threads::Threads)
