driftcert_tests(simulate driftcert::simulate hwy::hwy TBB::tbb)
