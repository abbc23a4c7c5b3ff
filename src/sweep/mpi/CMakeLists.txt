set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI 3 COMPONENTS CXX)
if(NOT MPI_CXX_FOUND)
  return()
endif()

add_library(driftcert_mpi MODULE module.cpp)
set_target_properties(driftcert_mpi PROPERTIES
  PREFIX "" OUTPUT_NAME driftcert-mpi LIBRARY_OUTPUT_DIRECTORY ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}
  INSTALL_RPATH_USE_LINK_PATH ON)
target_link_libraries(driftcert_mpi PRIVATE MPI::MPI_CXX)
add_dependencies(driftcert_sweep driftcert_mpi)
install(TARGETS driftcert_mpi LIBRARY DESTINATION ${mpi_module_folder} COMPONENT mpi)
