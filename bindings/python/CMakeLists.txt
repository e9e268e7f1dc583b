# The extension module, with the library linked into it. scikit-build-core runs this.
# From 4.1, a cross build asks the target's Python through its emulator.
cmake_minimum_required(VERSION 3.26...4.1)
project(smirnov_python LANGUAGES C)

set(SMIRNOV_INSTALL OFF)
set(SMIRNOV_DEBUG_INFO OFF)
if(IS_DIRECTORY "${PROJECT_SOURCE_DIR}/library")
  add_subdirectory(library EXCLUDE_FROM_ALL)
else()
  add_subdirectory(../.. library EXCLUDE_FROM_ALL)
endif()

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT} NumPy)
# Free-threaded Python has no limited API, and then this variable is empty.
if(SKBUILD_SABI_VERSION)
  set(limited_api USE_SABI ${SKBUILD_SABI_VERSION})
endif()
file(GLOB sources CONFIGURE_DEPENDS src/*.c)
python_add_library(_ufuncs MODULE ${limited_api} WITH_SOABI ${sources})
target_compile_features(_ufuncs PRIVATE c_std_11)
target_compile_options(_ufuncs PRIVATE $<$<C_COMPILER_ID:MSVC>:/utf-8>)
target_include_directories(_ufuncs SYSTEM PRIVATE ${Python_NumPy_INCLUDE_DIRS})
target_link_libraries(_ufuncs PRIVATE smirnov::static)

# Only the module's own function is exported, so that no other `smirnov` in the process can stand in for this one.
set_property(TARGET _ufuncs PROPERTY C_VISIBILITY_PRESET hidden)
if(APPLE)
  target_link_options(_ufuncs PRIVATE LINKER:-dead_strip,-exported_symbol,_PyInit__ufuncs)
elseif(NOT MSVC)
  target_link_options(_ufuncs PRIVATE LINKER:--gc-sections,--exclude-libs=ALL $<$<BOOL:${MINGW}>:-static-libgcc>)
endif()
install(TARGETS _ufuncs DESTINATION smirnov)
