find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 CONFIG REQUIRED)

# It holds the plugin's objects, so that a wheel needs no library of ours.
get_property(objects GLOBAL PROPERTY aifv_plugin_objects)
pybind11_add_module(aifv_python NO_EXTRAS native.cpp ${objects})
aifv_configure_target(aifv_python)
target_link_libraries(aifv_python PRIVATE aifv_internals Threads::Threads)
set_target_properties(aifv_python PROPERTIES OUTPUT_NAME _native
    LIBRARY_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}/python/aifv>)

# With these beside it, the package can be imported from the build folder.
file(GLOB files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} aifv/*.py)
foreach(file IN LISTS files)
    configure_file(${file} ${PROJECT_BINARY_DIR}/python/${file} COPYONLY)
endforeach()
