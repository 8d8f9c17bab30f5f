# Does to the staged files what Debian's policy asks for, and a plain installation does not want.
set(usr ${CPACK_TEMPORARY_INSTALL_DIRECTORY}/usr)
file(COPY ${CPACK_AIFV_CHANGELOG} DESTINATION ${usr}/share/doc/aifv NO_SOURCE_PERMISSIONS)
file(GLOB texts ${usr}/share/man/man1/*.1 ${usr}/share/doc/aifv/changelog)
execute_process(COMMAND gzip -9n ${texts} COMMAND_ERROR_IS_FATAL ANY)
file(GLOB_RECURSE archives ${usr}/*.a)
if(archives)
    execute_process(COMMAND_ERROR_IS_FATAL ANY COMMAND strip --strip-debug
        --enable-deterministic-archives --remove-section=.comment ${archives})
endif()
execute_process(COMMAND strip --remove-section=.comment ${usr}/bin/aifv)

# Cross builds look for these in the architecture's own folder.
file(GLOB descriptions ${usr}/lib/pkgconfig/*.pc)
if(descriptions AND CPACK_AIFV_ARCHITECTURE)
    foreach(description IN LISTS descriptions)
        file(READ ${description} text)
        string(REPLACE "{pcfiledir}/.." "{pcfiledir}/../.." text "${text}")
        cmake_path(GET description FILENAME name)
        file(WRITE ${usr}/lib/${CPACK_AIFV_ARCHITECTURE}/pkgconfig/${name} "${text}")
    endforeach()
    file(REMOVE_RECURSE ${usr}/lib/pkgconfig)
endif()
