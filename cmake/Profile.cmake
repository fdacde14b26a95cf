# Profile-guided optimisation. A first build, in counting/, counts the branches that mbtap takes
# on the sample captures. The real build then lays out the code for them.
include(ExternalProject)
set(counting ${PROJECT_BINARY_DIR}/counting)
ExternalProject_Add(counting_build SOURCE_DIR ${PROJECT_SOURCE_DIR}
  PREFIX ${counting} BINARY_DIR ${counting}
  CMAKE_ARGS -DMBTAP_COUNTING=ON -DCMAKE_BUILD_TYPE=Release -DCMAKE_C_COMPILER=${CMAKE_C_COMPILER}
    "-DCMAKE_C_FLAGS=${CMAKE_C_FLAGS} -fprofile-generate -fprofile-update=prefer-atomic"
    "-DCMAKE_EXE_LINKER_FLAGS=${CMAKE_EXE_LINKER_FLAGS}"
  BUILD_ALWAYS ON BUILD_BYPRODUCTS ${counting}/mbtap INSTALL_COMMAND "")

set(script ${CMAKE_CURRENT_LIST_DIR}/CountBranches.cmake)
add_custom_command(OUTPUT ${counting}/counted
  COMMAND ${CMAKE_COMMAND} -DFROM=${counting} -DTO=${PROJECT_BINARY_DIR}
    -DCAPTURES=${PROJECT_SOURCE_DIR}/captures -P ${script}
  COMMAND ${CMAKE_COMMAND} -E touch ${counting}/counted
  DEPENDS counting_build ${counting}/mbtap ${script}
  COMMENT "Running the sample captures for a profile")
add_custom_target(profile DEPENDS ${counting}/counted)

# The last two flags keep gcc from making small, and not fast, what the samples rarely reach.
foreach(target decoders sniffer mbtap)
  add_dependencies(${target} profile)
  target_compile_options(${target} PRIVATE
    -fprofile-use -Wno-missing-profile -fprofile-partial-training)
endforeach()
target_link_options(mbtap PRIVATE --param=hot-bb-count-ws-permille=1000)
