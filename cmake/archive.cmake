# Sets smirnov_shared_objects and smirnov_static_objects, where the linker cannot make a partial link: on Windows, and
# with lld for Apple.
#
# The static library is then Cargo's archive. A list names what the shared library takes from it, and exports.

file(GENERATE OUTPUT "${PROJECT_BINARY_DIR}/empty.c" CONTENT "typedef int smirnov_has_no_c_source;\n")
set(smirnov_shared_objects "${PROJECT_BINARY_DIR}/empty.c")
set(smirnov_static_objects "${PROJECT_BINARY_DIR}/empty.c")
if(WIN32)
  list(JOIN smirnov_symbols "\n" lines)
  file(GENERATE OUTPUT "${PROJECT_BINARY_DIR}/smirnov.def" CONTENT "EXPORTS\n${lines}\n")
  list(APPEND smirnov_shared_objects "${PROJECT_BINARY_DIR}/smirnov.def")
  # What Rust's runtime imports, and the C compiler does not add.
  set(smirnov_system_libraries ntdll userenv ws2_32 dbghelp)
else()
  list(JOIN smirnov_symbols "\n_" lines)
  file(GENERATE OUTPUT "${PROJECT_BINARY_DIR}/smirnov.exports" CONTENT "_${lines}\n")
  set(smirnov_system_libraries m)
endif()

function(smirnov_link_archive)
  if(APPLE)
    list(TRANSFORM smirnov_symbols PREPEND "LINKER:-u,_" OUTPUT_VARIABLE options)
    list(APPEND options LINKER:-dead_strip "LINKER:-exported_symbols_list,${PROJECT_BINARY_DIR}/smirnov.exports")
  elseif(MINGW)
    set(options -static-libgcc LINKER:--gc-sections)
    if(NOT smirnov_has_debug_info)
      list(APPEND options LINKER:--strip-debug)
    endif()
  else()
    set(options LINKER:/OPT:REF)
    # The DLL's import library is smirnov.lib.
    set_property(TARGET smirnov_static PROPERTY OUTPUT_NAME smirnov_static)
  endif()
  target_link_options(smirnov_shared PRIVATE ${options})
  target_link_libraries(smirnov_shared PRIVATE "${smirnov_archive}" ${smirnov_system_libraries})
  set_property(TARGET smirnov_shared PROPERTY LINK_DEPENDS "${smirnov_archive}")
  set_property(SOURCE "${PROJECT_BINARY_DIR}/empty.c" PROPERTY OBJECT_DEPENDS "${smirnov_archive}")
  add_custom_command(TARGET smirnov_static POST_BUILD
    COMMAND "${CMAKE_COMMAND}" -E copy "${smirnov_archive}" "$<TARGET_FILE:smirnov_static>" VERBATIM)
endfunction()
