driftcert_tests(flow driftcert::simulate driftcert::prove)
