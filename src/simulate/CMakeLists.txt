driftcert_library(simulate PUBLIC driftcert::model
  PRIVATE Arb::Arb Eigen3::Eigen fmt::fmt hwy::hwy TBB::tbb)
