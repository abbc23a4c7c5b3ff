driftcert_tests(learn driftcert::learn Eigen3::Eigen TBB::tbb)
