driftcert_tests(cli driftcert::certificate)
add_dependencies(cli_tests driftcert driftcert-check)
