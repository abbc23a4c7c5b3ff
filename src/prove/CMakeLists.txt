driftcert_library(prove
  PUBLIC driftcert::certificate
  PRIVATE Arb::Arb Eigen3::Eigen fmt::fmt hwy::hwy TBB::tbb)
set_source_files_properties(grid/run_maximum.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
