# These tests need no prover: they start from the small certificates in fixtures/.
driftcert_tests(check driftcert_checker)
add_dependencies(check_tests driftcert-check)
# Boost's headers take longer to read than these files do.
set_target_properties(check_tests PROPERTIES UNITY_BUILD ON)
