# cmake -DSOURCE=... -DCOPY=... -P stage.cmake copies the crate, as a workspace of its own.
#
# Under someone else's Cargo workspace the crate would be refused, or lose its profiles and its lock
# file. Its own manifest cannot prevent that: see Cargo.toml.

file(REMOVE_RECURSE "${COPY}")
foreach(part Cargo.lock build.rs src benches)
  file(COPY "${SOURCE}/${part}" DESTINATION "${COPY}" NO_SOURCE_PERMISSIONS)
endforeach()
file(READ "${SOURCE}/Cargo.toml" manifest)
file(WRITE "${COPY}/Cargo.toml" "${manifest}\n[workspace]\n")
