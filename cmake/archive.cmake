# Sets smirnov_shared_objects and smirnov_static_objects, for MinGW.
#
# Its linker cannot make a partial link of Cargo's archive, so the static library is that archive. Here
# the archive holds no part of libm. A .def file names what the DLL takes from it, and exports.

list(JOIN smirnov_symbols "\n" lines)
file(GENERATE OUTPUT "${PROJECT_BINARY_DIR}/smirnov.def" CONTENT "EXPORTS\n${lines}\n")
file(GENERATE OUTPUT "${PROJECT_BINARY_DIR}/empty.c" CONTENT "typedef int smirnov_has_no_c_source;\n")
set(smirnov_shared_objects "${PROJECT_BINARY_DIR}/empty.c" "${PROJECT_BINARY_DIR}/smirnov.def")
set(smirnov_static_objects "${PROJECT_BINARY_DIR}/empty.c")
# What Rust's runtime imports, and the C compiler does not add.
set(smirnov_system_libraries ntdll userenv ws2_32 dbghelp)

function(smirnov_link_archive)
  target_link_libraries(smirnov_shared PRIVATE "${smirnov_archive}" ${smirnov_system_libraries})
  target_link_options(smirnov_shared PRIVATE -static-libgcc -Wl,--gc-sections,--strip-debug)
  set_property(TARGET smirnov_shared PROPERTY LINK_DEPENDS "${smirnov_archive}")
  set_property(SOURCE "${PROJECT_BINARY_DIR}/empty.c" PROPERTY OBJECT_DEPENDS "${smirnov_archive}")
  add_custom_command(TARGET smirnov_static POST_BUILD
    COMMAND "${CMAKE_COMMAND}" -E copy "${smirnov_archive}" "$<TARGET_FILE:smirnov_static>" VERBATIM)
endfunction()
