# The checker shares nothing with the rest of the tree, so this folder is a project of its own too.
cmake_minimum_required(VERSION 3.20)
if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  project(driftcert-check LANGUAGES CXX)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
endif()
include(GNUInstallDirs)

find_package(Boost 1.74 REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(Threads REQUIRED)
find_path(CHECKER_MPFR_INCLUDE_DIR mpfr.h REQUIRED)
find_library(CHECKER_MPFR_LIBRARY mpfr REQUIRED)
find_library(CHECKER_GMP_LIBRARY gmp REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS claims/*.cpp input/*.cpp numeric/*.cpp)
add_library(driftcert_checker STATIC ${sources} certificate.cpp outcome.cpp workers.cpp)
# Reading Boost's headers once, not once per file, makes the build three times as fast.
set_target_properties(driftcert_checker PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_features(driftcert_checker PUBLIC cxx_std_20)
# The written error bounds count one rounding per operation.
target_compile_options(driftcert_checker PUBLIC -ffp-contract=off -fno-fast-math)
target_include_directories(driftcert_checker SYSTEM PUBLIC ${CHECKER_MPFR_INCLUDE_DIR})
target_link_libraries(driftcert_checker PUBLIC Boost::headers nlohmann_json::nlohmann_json
                      Threads::Threads ${CHECKER_MPFR_LIBRARY} ${CHECKER_GMP_LIBRARY})

add_executable(driftcert-check main.cpp output.cpp)
target_link_libraries(driftcert-check PRIVATE driftcert_checker)
install(TARGETS driftcert-check)
