driftcert_tests(agreement driftcert::prove driftcert_checker)
