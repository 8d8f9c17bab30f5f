if(NOT TARGET Boost::iostreams)
    find_package(Boost 1.74 REQUIRED COMPONENTS iostreams)
endif()

aifv_add_library(filters cpp
    any_decompressor.cpp chain_link.cpp filter.cpp filter_stream.cpp range_source.cpp)
target_include_directories(aifv_filters PRIVATE . include ../plugin)
# The installed package adds Boost itself, since a Boost that a parent builds is in no export set.
target_link_libraries(aifv_filters PUBLIC aifv::plugin $<BUILD_INTERFACE:Boost::iostreams>)
aifv_publish(filters aifv "-laifv_filters -laifv_plugin -lboost_iostreams${aifv_foreign_flags}")

if(NOT UNIX OR NOT AIFV_BUILD_COMMAND)
    return()
endif()

# Loading the C++ library takes a third of a short search's time. Sanitizers need the shared one.
if(aifv_linkage STREQUAL STATIC AND CMAKE_CXX_COMPILER_ID STREQUAL GNU
    AND NOT CMAKE_CXX_FLAGS MATCHES -fsanitize)
    include(CheckLinkerFlag)
    check_linker_flag(CXX -static-libstdc++ AIFV_HAS_STATIC_CXX_LIBRARY)
endif()

function(aifv_add_command target name library)
    add_executable(${target} cli/console.cpp cli/dictionary_file.cpp cli/signals.cpp ${ARGN})
    aifv_configure_target(${target})
    aifv_join_by_folder(${target} ^filters/cli)
    target_include_directories(${target} PRIVATE . ../plugin)
    target_compile_definitions(${target} PRIVATE AIFV_VERSION="${PROJECT_VERSION}")
    target_link_libraries(${target} PRIVATE ${library} Threads::Threads)
    set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name})
    if(AIFV_HAS_STATIC_CXX_LIBRARY AND NOT BUILD_SHARED_LIBS)
        target_link_options(${target} PRIVATE -static-libstdc++ -static-libgcc)
    endif()
    if(BUILD_SHARED_LIBS)
        file(RELATIVE_PATH to_libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
        set_target_properties(${target} PROPERTIES INSTALL_RPATH $ORIGIN/${to_libraries})
    endif()
    install(TARGETS ${target})
endfunction()

aifv_add_command(aifv_cli aifv aifv::filters
    cli/append.cpp cli/compress.cpp cli/decompress.cpp cli/file_job.cpp cli/flags.cpp cli/follow.cpp
    cli/input_waiter.cpp cli/inspect.cpp cli/main.cpp cli/options.cpp cli/output_lock.cpp
    cli/quantities.cpp cli/removals.cpp cli/repack.cpp cli/replacement.cpp cli/show_code.cpp
    cli/train.cpp)
aifv_add_command(aifv_grep aifvgrep aifv::plugin
    cli/grep/file_walk.cpp cli/grep/grep_call.cpp cli/grep/grep_process.cpp cli/grep/main.cpp
    cli/grep/required_texts.cpp cli/grep/searcher.cpp)
install(FILES cli/aifv.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

foreach(tool aifvcat aifvless)
    # Each runs the aifv beside it, so they work from the build folder too.
    file(GENERATE OUTPUT $<TARGET_FILE_DIR:aifv_cli>/${tool}
        INPUT ${CMAKE_CURRENT_SOURCE_DIR}/cli/tools/${tool})
    install(PROGRAMS cli/tools/${tool} TYPE BIN)
endforeach()
foreach(tool aifvcat aifvgrep aifvless)
    install(FILES cli/tools/aifvgrep.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 RENAME ${tool}.1)
endforeach()
install(FILES cli/tools/aifv.magic DESTINATION ${CMAKE_INSTALL_DATADIR}/aifv)
install(FILES cli/tools/aifv.xml DESTINATION ${CMAKE_INSTALL_DATADIR}/mime/packages)
install(FILES cli/tools/completion.bash
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME aifv)
