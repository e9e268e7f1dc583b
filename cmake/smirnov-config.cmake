# Defines smirnov::smirnov (shared) and smirnov::static.
include("${CMAKE_CURRENT_LIST_DIR}/smirnov-targets.cmake")
