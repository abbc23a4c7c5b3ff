driftcert_tests(report driftcert::report driftcert::sweep driftcert::certificate)
