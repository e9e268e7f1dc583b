# Sets smirnov_object to one object file, from which both libraries are made.
#
# Cargo's archive carries Rust's whole runtime under global names. The object keeps only the code
# that symbols.txt reaches, and only those names are global. So it is small, and it cannot clash
# with another Rust library in the same program, whichever compiler built that one.

if(NOT UNIX)
  message(FATAL_ERROR "smirnov's CMake build needs a Unix target. Elsewhere use `cargo build --release`.")
endif()
if(CMAKE_CROSSCOMPILING AND NOT SMIRNOV_RUST_TARGET)
  message(FATAL_ERROR "For a cross build, set SMIRNOV_RUST_TARGET to the Rust target triple.")
endif()
find_program(SMIRNOV_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin" NO_CMAKE_FIND_ROOT_PATH)
if(NOT SMIRNOV_CARGO)
  message(FATAL_ERROR "smirnov is written in Rust, and cargo was not found. Install Rust or set SMIRNOV_CARGO.")
endif()

set(smirnov_object "${PROJECT_BINARY_DIR}/smirnov.o")
set(archive "${PROJECT_BINARY_DIR}/cargo/${SMIRNOV_RUST_TARGET}/dist/libsmirnov.a")
set(symbol_file "${PROJECT_BINARY_DIR}/exported.txt")
set(cargo_options --locked --lib --crate-type staticlib --profile dist --target-dir "${PROJECT_BINARY_DIR}/cargo")
if(SMIRNOV_RUST_TARGET)
  list(APPEND cargo_options --target ${SMIRNOV_RUST_TARGET})
endif()

file(STRINGS "${CMAKE_CURRENT_LIST_DIR}/symbols.txt" symbols)
if(SMIRNOV_CEPHES_PREFIX)
  list(APPEND cargo_options --features cephes-prefix)
  list(TRANSFORM symbols PREPEND cephes_ REGEX "^[a-z]+$")
endif()
if(APPLE)
  list(TRANSFORM symbols PREPEND _)
endif()
list(JOIN symbols "\n" lines)
file(GENERATE OUTPUT "${symbol_file}" CONTENT "${lines}\n")
list(TRANSFORM symbols PREPEND "-Wl,-u," OUTPUT_VARIABLE roots)

set(link COMMAND "${CMAKE_C_COMPILER}" -r -nostdlib ${roots} "${archive}" -o "${smirnov_object}")
if(APPLE)
  list(APPEND link "-Wl,-exported_symbols_list,${symbol_file}")
else()
  # Nothing unwinds, but every unwind table names the personality routine, which would keep the runtime.
  list(APPEND link -Wl,--gc-sections,--strip-debug,--defsym=rust_eh_personality=0
    COMMAND "${CMAKE_OBJCOPY}" "--keep-global-symbols=${symbol_file}" -R .group -R .llvmbc -R .llvmcmd
      --strip-unneeded "${smirnov_object}")
endif()

file(GLOB_RECURSE rust_sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/src/*.rs")
add_custom_command(
  OUTPUT "${smirnov_object}"
  COMMAND "${SMIRNOV_CARGO}" rustc ${cargo_options}
  ${link}
  DEPENDS ${rust_sources} build.rs Cargo.toml Cargo.lock "${symbol_file}"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  COMMENT "Building smirnov with Cargo"
  VERBATIM USES_TERMINAL)
add_custom_target(smirnov_cargo DEPENDS "${smirnov_object}")
