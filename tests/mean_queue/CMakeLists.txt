driftcert_tests(mean_queue driftcert::prove TBB::tbb)
add_dependencies(mean_queue_tests driftcert driftcert-check)
set_source_files_properties(truncated_chain.cpp
  PROPERTIES COMPILE_OPTIONS -O2 SKIP_UNITY_BUILD_INCLUSION ON)
