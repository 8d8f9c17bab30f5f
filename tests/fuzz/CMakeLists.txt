# The "sanitize" preset builds these.

function(aifv_add_fuzzer name)
    add_executable(fuzz-${name} ${ARGN})
    aifv_configure_target(fuzz-${name})
    target_compile_definitions(fuzz-${name} PRIVATE AIFV_SOURCE_DIR="${aifv_SOURCE_DIR}")
    target_link_libraries(fuzz-${name} PRIVATE aifv_test_support)
    target_compile_options(fuzz-${name} PRIVATE -fsanitize=fuzzer)
    target_link_options(fuzz-${name} PRIVATE -fsanitize=fuzzer)
    add_test(NAME fuzz_${name} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/run $<TARGET_FILE:fuzz-${name}>
        -seed=1 -runs=800)
endfunction()

aifv_add_fuzzer(decode decode.cpp)
aifv_add_fuzzer(dictionary dictionary.cpp)
aifv_add_fuzzer(differential differential.cpp)
aifv_add_fuzzer(lanes lanes.cpp)
aifv_add_fuzzer(recover recover.cpp)
aifv_add_fuzzer(search search.cpp)
aifv_add_fuzzer(reader reader.cpp ../support/timed_logs.cpp)
aifv_add_fuzzer(times times.cpp ../support/line_times.cpp)
aifv_add_fuzzer(foreign foreign.cpp)
target_link_libraries(fuzz-foreign PRIVATE aifv_test_foreign)

# Its own framing.cpp takes the place of the library's.
aifv_add_fuzzer(unchecked decode.cpp ${PROJECT_SOURCE_DIR}/plugin/stream/format/framing.cpp)
target_compile_definitions(fuzz-unchecked PRIVATE AIFV_FUZZ_WITHOUT_CHECKS)

foreach(model automatic bytes log lz)
    aifv_add_fuzzer(${model} round_trip.cpp)
    target_compile_definitions(fuzz-${model} PRIVATE AIFV_FUZZ_MODEL=${model})
endforeach()
