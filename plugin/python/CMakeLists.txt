find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
# pip's pybind11 lies where CMake does not look.
execute_process(COMMAND ${Python_EXECUTABLE} -m pybind11 --cmakedir ERROR_QUIET
    OUTPUT_VARIABLE pybind11_folder OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(pybind11 2.10 CONFIG REQUIRED HINTS ${pybind11_folder})

# It holds the plugin's objects, so that a wheel needs no library of ours.
get_property(objects GLOBAL PROPERTY aifv_plugin_objects)
pybind11_add_module(aifv_python NO_EXTRAS
    file_reader.cpp file_writer.cpp files.cpp incremental.cpp interpreter.cpp native.cpp
    ${objects})
if(UNIX)
    target_sources(aifv_python PRIVATE logs.cpp)
    target_compile_definitions(aifv_python PRIVATE AIFV_HAS_LOGS _FILE_OFFSET_BITS=64)
endif()
aifv_configure_target(aifv_python)
aifv_join_by_folder(aifv_python ^plugin/python)
target_link_libraries(aifv_python PRIVATE aifv_internals Threads::Threads)
set_target_properties(aifv_python PROPERTIES OUTPUT_NAME _native
    LIBRARY_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}/python/aifv>)

# With these beside it, the package can be imported from the build folder.
file(GLOB files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} aifv/*.py)
foreach(file IN LISTS files)
    configure_file(${file} ${PROJECT_BINARY_DIR}/python/${file} COPYONLY)
endforeach()
