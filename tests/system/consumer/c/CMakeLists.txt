# A project that knows no C++.
cmake_minimum_required(VERSION 3.22)
project(consumer C)
find_package(aifv 2.0 REQUIRED)

foreach(library c plugin)
    add_executable(with_${library} from_c.c)
    target_link_libraries(with_${library} PRIVATE aifv::${library})
endforeach()
