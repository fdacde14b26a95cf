# Runs the mbtap in the folder FROM on the samples in CAPTURES, and copies its counts to TO.
set(work ${FROM}/samples)
file(GLOB_RECURSE old_counts ${FROM}/*.gcda)
file(REMOVE_RECURSE ${work} ${old_counts})
file(MAKE_DIRECTORY ${work})
set(ENV{XDG_CONFIG_HOME} ${work}) # not the builder's own maps

function(mbtap)
  execute_process(COMMAND ${FROM}/mbtap ${ARGV} WORKING_DIRECTORY ${work}
    OUTPUT_QUIET ERROR_VARIABLE messages RESULT_VARIABLE status)
  if(NOT status MATCHES "^[01]$") # 1 is a finding
    message(FATAL_ERROR "mbtap ${ARGV}: ${status}\n${messages}"
      "To build without a profile, give cmake -DMBTAP_PROFILE=OFF.")
  endif()
endfunction()

file(GLOB captures ${CAPTURES}/*.pcap)
foreach(capture ${captures})
  mbtap(read ${capture})
endforeach()

# Speed matters on long captures, and those are mostly healthy.
mbtap(read ${CAPTURES}/four-meters.pcap --raw-log short.log)
file(READ ${work}/short.log log)
foreach(round RANGE 100 299)
  string(REGEX REPLACE "\n[0-9][0-9][0-9][0-9][0-9][0-9]" "\n179${round}" hours_later "${log}")
  file(APPEND ${work}/long.log "${hours_later}")
endforeach()
mbtap(read long.log -w long.pcap)
mbtap(diagnose long.pcap)
foreach(format text json)
  mbtap(read long.pcap --format ${format})
  mbtap(read long.pcap --format ${format} -m 1=emf-b -m 2=terwin-u400p -m 3=sierra-240 -m 4=fox-ft3)
endforeach()

file(COPY ${FROM}/decoders ${FROM}/sniffer DESTINATION ${TO} FILES_MATCHING PATTERN *.gcda)
