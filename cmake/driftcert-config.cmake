# find_package(driftcert) defines driftcert::driftcert. The libraries are static, so a program
# links their dependencies too.
include(CMakeFindDependencyMacro)
list(APPEND CMAKE_MODULE_PATH ${CMAKE_CURRENT_LIST_DIR})
find_dependency(Arb)
find_dependency(GMPXX)
find_dependency(Eigen3 NO_MODULE)
find_dependency(fmt)
find_dependency(hwy)
find_dependency(nlohmann_json)
find_dependency(TBB)
find_dependency(yaml-cpp)
list(POP_BACK CMAKE_MODULE_PATH)
include(${CMAKE_CURRENT_LIST_DIR}/driftcert-targets.cmake)
