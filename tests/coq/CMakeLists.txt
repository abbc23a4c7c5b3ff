driftcert_tests(coq driftcert::certificate driftcert::prove driftcert::report)
add_dependencies(coq_tests driftcert)
if(COQC AND DRIFTCERT_COQ_VERSION AND NOT DRIFTCERT_SANITIZE)
  add_dependencies(coq_tests proofs)
endif()
target_compile_definitions(coq_tests PRIVATE DRIFTCERT_BUILT_THEORY="${PROJECT_BINARY_DIR}/proofs")

# The tests that need no Coq, under a name that the sanitizers' run includes.
add_test(NAME export_text COMMAND coq_tests "[text]" WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
