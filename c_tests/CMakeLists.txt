find_package(Threads REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS *.c)

foreach(kind shared static)
  add_executable(smirnov_harness_${kind} ${sources})
  target_compile_features(smirnov_harness_${kind} PRIVATE c_std_99)
  target_link_libraries(smirnov_harness_${kind} PRIVATE smirnov_${kind} Threads::Threads m)
  add_test(NAME smirnov_${kind} COMMAND smirnov_harness_${kind})
endforeach()
