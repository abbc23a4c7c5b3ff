driftcert_tests(sweep driftcert::sweep driftcert::certificate driftcert::prove)
if(TARGET driftcert_mpi)
  target_compile_definitions(sweep_tests PRIVATE DRIFTCERT_HAS_MPI)
endif()
