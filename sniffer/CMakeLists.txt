pkg_check_modules(SNIFFER REQUIRED IMPORTED_TARGET libserialport libpcap ncursesw
    zlib libzstd liblz4 liblzma)
find_library(CSV_LIBRARY csv REQUIRED)
find_package(Threads REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(REMOVE_ITEM sources ${CMAKE_CURRENT_SOURCE_DIR}/main.c)
file(GLOB page CONFIGURE_DEPENDS outputs/html/page/*)

# Dates after 2038 need a 64-bit time_t. One file shares a struct timeval with libpcap, and so
# must keep the size that libpcap was built with.
if(CMAKE_SIZEOF_VOID_P EQUAL 4)
  set(wide_time ${sources})
  list(FILTER wide_time EXCLUDE REGEX "/outputs/recording/pcap_file\\.c$")
  set_source_files_properties(${wide_time} PROPERTIES COMPILE_DEFINITIONS _TIME_BITS=64)
endif()

# A library, so that the tests link what the program runs.
add_library(sniffer STATIC ${sources})
embed_files(sniffer report_page ${page})
target_link_libraries(sniffer PUBLIC decoders PkgConfig::SNIFFER ${CSV_LIBRARY} Threads::Threads)

add_executable(mbtap main.c)
target_link_libraries(mbtap PRIVATE sniffer)
install(TARGETS mbtap COMPONENT program)
