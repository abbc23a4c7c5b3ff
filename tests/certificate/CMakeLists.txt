driftcert_tests(certificate driftcert::certificate)
