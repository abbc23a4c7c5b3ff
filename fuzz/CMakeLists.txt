# With DRIFTCERT_FUZZ each reader's target is a libFuzzer program; bench/fuzz runs them all.
# Otherwise the targets are only compiled, so that they keep up with the code and get linted.
function(driftcert_fuzzer name)
  if(DRIFTCERT_FUZZ)
    add_executable(fuzz_${name} ${name}.cpp)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(fuzz_${name} OBJECT ${name}.cpp)
    target_compile_options(fuzz_${name} PRIVATE -O0)
  endif()
  target_include_directories(fuzz_${name} PRIVATE ${PROJECT_SOURCE_DIR}/src)
  target_link_libraries(fuzz_${name} PRIVATE ${ARGN})
endfunction()

driftcert_fuzzer(number driftcert::model)
driftcert_fuzzer(system_file driftcert::model)
driftcert_fuzzer(certificate driftcert::certificate)
driftcert_fuzzer(points_csv driftcert::sweep)
