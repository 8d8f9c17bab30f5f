find_package(Boost 1.74 REQUIRED COMPONENTS iostreams)

aifv_add_library(filters aifv "-laifv_filters -laifv_plugin -lboost_iostreams"
    chain_link.cpp filter.cpp log_file.cpp range_source.cpp rotating_log.cpp)
target_link_libraries(aifv_filters PUBLIC aifv::plugin Boost::iostreams)

if(NOT AIFV_BUILD_COMMAND)
    return()
endif()

find_package(CLI11 2.1 REQUIRED)
add_executable(aifv_cli
    cli/console.cpp cli/file_job.cpp cli/inspect.cpp cli/main.cpp cli/options.cpp
    cli/replacement.cpp cli/show_code.cpp cli/signals.cpp cli/transfer.cpp)
aifv_configure_target(aifv_cli)
target_include_directories(aifv_cli PRIVATE .)
target_compile_definitions(aifv_cli PRIVATE AIFV_VERSION="${PROJECT_VERSION}")
target_link_libraries(aifv_cli PRIVATE aifv::filters CLI11::CLI11)
set_target_properties(aifv_cli PROPERTIES OUTPUT_NAME aifv)
if(BUILD_SHARED_LIBS)
    file(RELATIVE_PATH to_libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
    set_target_properties(aifv_cli PROPERTIES INSTALL_RPATH $ORIGIN/${to_libraries})
endif()
install(TARGETS aifv_cli)
install(FILES cli/aifv.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
