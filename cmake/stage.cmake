# cmake -DSOURCE=... -DCOPY=... -P stage.cmake copies what crate.txt lists, as a workspace of its own.
#
# Under someone else's Cargo workspace the crate would be refused, or lose its profiles and its lock
# file. Its own manifest cannot prevent that: see Cargo.toml.

file(REMOVE_RECURSE "${COPY}")
file(STRINGS "${CMAKE_CURRENT_LIST_DIR}/crate.txt" parts)
list(TRANSFORM parts PREPEND "${SOURCE}/")
file(COPY ${parts} DESTINATION "${COPY}" NO_SOURCE_PERMISSIONS)
file(APPEND "${COPY}/Cargo.toml" "\n[workspace]\n")
