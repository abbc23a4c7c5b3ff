add_test(NAME package COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package_test ${PROJECT_BINARY_DIR}
         WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})

# Compiled here too, so that it is held to the same warnings and linted.
add_library(library_example OBJECT ${PROJECT_SOURCE_DIR}/examples/library/main.cpp)
target_link_libraries(library_example PRIVATE driftcert::driftcert)
