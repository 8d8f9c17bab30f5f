find_package(Boost 1.74 REQUIRED COMPONENTS iostreams)
find_package(CLI11 REQUIRED)

# The plugin's objects, with the internals that a shared library hides.
get_property(plugin_objects GLOBAL PROPERTY aifv_plugin_objects)
add_library(aifv_test_support STATIC
    support/plain_recurrences.cpp support/samples.cpp ${plugin_objects})
aifv_configure_target(aifv_test_support)
target_include_directories(aifv_test_support PUBLIC . ../plugin ../plugin/include)
target_link_libraries(aifv_test_support PUBLIC Threads::Threads)

add_subdirectory(bench)
