# Profile-guided optimisation. A first, instrumented build counts the branches that mbtap takes
# on the sample captures. The real build then lays out the code for them.
include(ExternalProject)
set(instrumented ${PROJECT_BINARY_DIR}/instrumented)
ExternalProject_Add(instrumented_build SOURCE_DIR ${PROJECT_SOURCE_DIR}
  PREFIX ${instrumented} BINARY_DIR ${instrumented}
  CMAKE_ARGS -DMBTAP_INSTRUMENTED=ON -DCMAKE_BUILD_TYPE=Release
    -DCMAKE_C_COMPILER=${CMAKE_C_COMPILER}
    "-DCMAKE_C_FLAGS=${CMAKE_C_FLAGS} -fprofile-generate -fprofile-update=prefer-atomic"
    "-DCMAKE_EXE_LINKER_FLAGS=${CMAKE_EXE_LINKER_FLAGS}"
  BUILD_ALWAYS ON BUILD_BYPRODUCTS ${instrumented}/mbtap INSTALL_COMMAND "")

set(script ${CMAKE_CURRENT_LIST_DIR}/TrainProfile.cmake)
add_custom_command(OUTPUT ${instrumented}/trained
  COMMAND ${CMAKE_COMMAND} -DFROM=${instrumented} -DTO=${PROJECT_BINARY_DIR}
    -DCAPTURES=${PROJECT_SOURCE_DIR}/captures -P ${script}
  COMMAND ${CMAKE_COMMAND} -E touch ${instrumented}/trained
  DEPENDS instrumented_build ${instrumented}/mbtap ${script}
  COMMENT "Running the sample captures for a profile")
add_custom_target(profile DEPENDS ${instrumented}/trained)

# Without partial training and the --param, gcc optimises for size what the samples rarely reach.
foreach(target decoders sniffer mbtap)
  add_dependencies(${target} profile)
  target_compile_options(${target} PRIVATE
    -fprofile-use -Wno-missing-profile -fprofile-partial-training)
endforeach()
target_link_options(mbtap PRIVATE --param=hot-bb-count-ws-permille=1000)
