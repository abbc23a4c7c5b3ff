driftcert_tests(prove driftcert::prove Arb::Arb hwy::hwy TBB::tbb)
