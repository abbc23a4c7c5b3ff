driftcert_tests(model)
