find_package(Boost 1.74 REQUIRED COMPONENTS iostreams)

aifv_add_library(filters aifv "-laifv_filters -laifv_plugin -lboost_iostreams"
    chain_link.cpp filter.cpp range_source.cpp
    logs/fork_guard.cpp logs/housekeeping.cpp logs/live_file.cpp logs/log_file.cpp logs/log_writer.cpp
    logs/rotated_files.cpp logs/rotating_log.cpp logs/shared_log.cpp)
target_include_directories(aifv_filters PRIVATE .)
target_link_libraries(aifv_filters PUBLIC aifv::plugin Boost::iostreams PRIVATE Threads::Threads)

if(NOT AIFV_BUILD_COMMAND)
    return()
endif()

add_executable(aifv_cli
    cli/compress.cpp cli/console.cpp cli/decompress.cpp cli/file_job.cpp cli/flags.cpp
    cli/follow.cpp cli/input_waiter.cpp cli/inspect.cpp cli/main.cpp cli/options.cpp
    cli/output_lock.cpp cli/removals.cpp cli/replacement.cpp cli/show_code.cpp cli/signals.cpp)
aifv_configure_target(aifv_cli)
target_include_directories(aifv_cli PRIVATE .)
target_compile_definitions(aifv_cli PRIVATE AIFV_VERSION="${PROJECT_VERSION}")
target_link_libraries(aifv_cli PRIVATE aifv::filters)
set_target_properties(aifv_cli PROPERTIES OUTPUT_NAME aifv)
if(BUILD_SHARED_LIBS)
    file(RELATIVE_PATH to_libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
    set_target_properties(aifv_cli PROPERTIES INSTALL_RPATH $ORIGIN/${to_libraries})
endif()
install(TARGETS aifv_cli)
install(FILES cli/aifv.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
