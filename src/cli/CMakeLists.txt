find_package(CLI11 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(driftcert ${sources})
target_include_directories(driftcert PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_compile_definitions(driftcert PRIVATE DRIFTCERT_VERSION="${PROJECT_VERSION}")
# Nothing here computes, and optimising the parser's templates is slow.
target_compile_options(driftcert PRIVATE -O0)
target_link_libraries(driftcert PRIVATE CLI11::CLI11 fmt::fmt nlohmann_json::nlohmann_json TBB::tbb)
foreach(part model certificate prove simulate learn sweep report)
  target_link_libraries(driftcert PRIVATE $<TARGET_NAME_IF_EXISTS:driftcert_${part}>)
endforeach()
