# Sets smirnov_shared_objects and smirnov_static_objects, for a Unix target, and then smirnov_has_objects.
#
# Cargo's archive carries Rust's whole runtime and a part of libm under global names. An object made
# here keeps only the code that its symbols reach, and only those names are global. So it is small,
# and it clashes neither with the host's libm nor with another Rust library in the same program.

# The C compiler, called as CMake calls it. Given CC="ccache cc", CMake takes "cc" for an argument.
separate_arguments(driver NATIVE_COMMAND "${CMAKE_C_COMPILER_ARG1} ${CMAKE_C_FLAGS}")
list(PREPEND driver "${CMAKE_C_COMPILER}")
if(CMAKE_C_COMPILER_TARGET AND CMAKE_C_COMPILE_OPTIONS_TARGET)
  list(APPEND driver "${CMAKE_C_COMPILE_OPTIONS_TARGET}${CMAKE_C_COMPILER_TARGET}")
endif()
if(CMAKE_C_COMPILER_EXTERNAL_TOOLCHAIN AND CMAKE_C_COMPILE_OPTIONS_EXTERNAL_TOOLCHAIN)
  list(APPEND driver "${CMAKE_C_COMPILE_OPTIONS_EXTERNAL_TOOLCHAIN}${CMAKE_C_COMPILER_EXTERNAL_TOOLCHAIN}")
endif()
if(CMAKE_SYSROOT)
  list(APPEND driver "--sysroot=${CMAKE_SYSROOT}")
endif()
if(APPLE AND CMAKE_OSX_SYSROOT)
  list(APPEND driver -isysroot "${CMAKE_OSX_SYSROOT}")
endif()
foreach(architecture IN LISTS smirnov_architectures)
  list(APPEND driver -arch ${architecture})
endforeach()
# Of the flags for linking, a partial link takes those that choose the linker and the target.
separate_arguments(link_flags NATIVE_COMMAND "${CMAKE_SHARED_LINKER_FLAGS}")
list(FILTER link_flags INCLUDE REGEX "^(-fuse-ld=|--ld-path=|-B.|--sysroot=|--target=|-m(32|64|abi=))")
list(APPEND driver ${link_flags})
# These would link their runtimes into the object.
list(FILTER driver EXCLUDE REGEX "^(-fsanitize|--coverage|-fprofile|-flto)")
list(APPEND driver -r -nostdlib)

if(APPLE)
  # Apple's own linker can make a partial link, and lld cannot.
  execute_process(COMMAND ${driver} "${CMAKE_CURRENT_LIST_DIR}/personality.c" -o probe.o
    WORKING_DIRECTORY "${PROJECT_BINARY_DIR}" RESULT_VARIABLE failed OUTPUT_QUIET ERROR_VARIABLE complaint)
  if(failed OR complaint MATCHES "not yet implemented")
    return()
  endif()
else()
  # Nothing unwinds, but every unwind table names the personality routine, which would keep the runtime.
  list(APPEND driver -fPIC "${CMAKE_CURRENT_LIST_DIR}/personality.c"
    -Wl,--gc-sections,--defsym=rust_eh_personality=smirnov_personality)
  # The discarded code leaves undefined symbols behind, which must go whether or not the debug information stays.
  set(strip --wildcard --strip-unneeded-symbol=*)
  if(NOT smirnov_has_debug_info)
    list(APPEND driver -Wl,--strip-debug)
    set(strip --strip-unneeded)
  endif()
  # gold cannot discard sections in a partial link, so this one step may need another linker.
  foreach(linker "" -fuse-ld=bfd -fuse-ld=lld)
    execute_process(COMMAND ${driver} ${linker} -Wl,-u,smirnov_personality -o probe.o
      WORKING_DIRECTORY "${PROJECT_BINARY_DIR}" RESULT_VARIABLE failed OUTPUT_QUIET ERROR_VARIABLE complaint)
    if(NOT failed)
      list(APPEND driver ${linker})
      break()
    endif()
  endforeach()
  if(failed)
    message(FATAL_ERROR "smirnov needs GNU ld or lld for one partial link:\n${complaint}")
  endif()
endif()

# meson.build links these objects itself, so it names their folder.
if(NOT SMIRNOV_OBJECT_DIR)
  set(SMIRNOV_OBJECT_DIR "${PROJECT_BINARY_DIR}")
endif()

set(smirnov_versions "${SMIRNOV_OBJECT_DIR}/versions.map")
# The symbols have a version, so that one process can load this library beside another major version of it.
list(JOIN smirnov_symbols ";\n" lines)
file(GENERATE OUTPUT "${smirnov_versions}" CONTENT "SMIRNOV_${PROJECT_VERSION_MAJOR} {\n${lines};\n};\n")

# Appends to the list `objects` one object that defines these symbols.
function(smirnov_object objects name symbols)
  set(object "${SMIRNOV_OBJECT_DIR}/${name}.o")
  set(symbol_file "${PROJECT_BINARY_DIR}/${name}.symbols")
  if(APPLE)
    list(TRANSFORM symbols PREPEND _)
    set(hide "-Wl,-exported_symbols_list,${symbol_file}")
  else()
    set(hide COMMAND "${CMAKE_OBJCOPY}" "--keep-global-symbols=${symbol_file}" -R .group -R .llvmbc -R .llvmcmd
      "--keep-symbols=${symbol_file}" ${strip} "${object}")
  endif()
  list(JOIN symbols "\n" lines)
  file(GENERATE OUTPUT "${symbol_file}" CONTENT "${lines}\n")
  list(TRANSFORM symbols PREPEND "-Wl,-u,")
  add_custom_command(OUTPUT "${object}" COMMAND ${driver} ${symbols} "${smirnov_archive}" -o "${object}" ${hide}
    DEPENDS "${smirnov_archive}" "${symbol_file}" VERBATIM)
  set(${objects} ${${objects}} "${object}" PARENT_SCOPE)
endfunction()

set(smirnov_shared_objects "")
set(smirnov_static_objects "")
smirnov_object(smirnov_shared_objects smirnov "${smirnov_symbols}")
# A static link takes an object whole, so each of these has a private copy of what it needs. A caller of cephes' names
# carries nothing else, and a host that has its own `kolmogorov` or `smirnov` never meets ours.
list(FIND smirnov_symbols smirnov_two_sided_sf second)
list(SUBLIST smirnov_symbols 0 ${second} first)
list(SUBLIST smirnov_symbols ${second} -1 others)
set(cephes_smirnov ${first})
list(FILTER cephes_smirnov INCLUDE REGEX "^(cephes_)?smirnov[a-z]*$")
set(cephes_kolmogorov ${first})
list(FILTER cephes_kolmogorov INCLUDE REGEX kolmog)
set(one_sided ${first})
list(REMOVE_ITEM one_sided ${cephes_smirnov} ${cephes_kolmogorov})
foreach(member cephes_smirnov cephes_kolmogorov one_sided others)
  smirnov_object(smirnov_static_objects ${member} "${${member}}")
endforeach()
set(smirnov_system_libraries m)
set(smirnov_has_objects ON)
