driftcert_library(learn PUBLIC driftcert::simulate PRIVATE Eigen3::Eigen fmt::fmt TBB::tbb)
