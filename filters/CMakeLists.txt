if(NOT TARGET Boost::iostreams)
    find_package(Boost 1.74 REQUIRED COMPONENTS iostreams)
endif()

aifv_add_library(filters cpp chain_link.cpp filter.cpp range_source.cpp)
target_include_directories(aifv_filters PRIVATE . include)
target_link_libraries(aifv_filters PUBLIC aifv::plugin Boost::iostreams)
aifv_publish(filters aifv "-laifv_filters -laifv_plugin -lboost_iostreams")

if(NOT UNIX)
    return()
endif()

target_sources(aifv_filters PRIVATE
    logs/fork_guard.cpp logs/housekeeping.cpp logs/live_file.cpp logs/locking.cpp logs/log_file.cpp
    logs/log_writer.cpp logs/rotated_files.cpp logs/rotating_log.cpp logs/shared_log.cpp)

if(NOT AIFV_BUILD_COMMAND)
    return()
endif()

add_executable(aifv_cli
    cli/append.cpp cli/compress.cpp cli/console.cpp cli/decompress.cpp cli/file_job.cpp cli/flags.cpp
    cli/follow.cpp cli/input_waiter.cpp cli/inspect.cpp cli/line_selection.cpp cli/main.cpp
    cli/options.cpp cli/output_lock.cpp cli/quantities.cpp cli/removals.cpp cli/replacement.cpp
    cli/rotation_watch.cpp cli/show_code.cpp cli/signals.cpp
    $<$<STREQUAL:${aifv_linkage},SHARED>:logs/rotated_files.cpp>) # which a shared library hides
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

foreach(tool aifvcat aifvgrep aifvless)
    # Each runs the aifv beside it, so they work from the build folder too.
    file(GENERATE OUTPUT $<TARGET_FILE_DIR:aifv_cli>/${tool}
        INPUT ${CMAKE_CURRENT_SOURCE_DIR}/cli/tools/${tool})
    install(PROGRAMS cli/tools/${tool} TYPE BIN)
    install(FILES cli/tools/aifvgrep.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 RENAME ${tool}.1)
endforeach()
install(FILES cli/tools/aifv.magic DESTINATION ${CMAKE_INSTALL_DATADIR}/aifv)
install(FILES cli/tools/aifv.xml DESTINATION ${CMAKE_INSTALL_DATADIR}/mime/packages)
install(FILES cli/tools/completion.bash
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME aifv)
