find_package(Catch2 2.13 REQUIRED)
find_package(rapidcheck REQUIRED)

# Test code is not what is timed, and optimising its templates takes longer than running them.
add_compile_options(-O0)

if(DRIFTCERT_SANITIZE)
  set(test_filter "~[slow]")
endif()

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
set_source_files_properties(support/main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/src)
target_compile_definitions(test_support PUBLIC CATCH_CONFIG_FAST_COMPILE)
target_link_libraries(test_support
  PUBLIC Catch2::Catch2 rapidcheck driftcert::model fmt::fmt nlohmann_json::nlohmann_json)

# Makes the sources in the calling folder the test program <name>_tests, linked with ARGN.
function(driftcert_tests name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  add_executable(${name}_tests ${sources})
  target_link_libraries(${name}_tests PRIVATE test_support ${ARGN})
  add_test(NAME ${name} COMMAND ${name}_tests ${test_filter} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
endfunction()

file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(suite IN LISTS suites)
  get_filename_component(folder ${suite} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
