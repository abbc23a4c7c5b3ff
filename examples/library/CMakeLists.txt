cmake_minimum_required(VERSION 3.20)
project(stability_margin CXX)

find_package(driftcert REQUIRED)
add_executable(stability_margin main.cpp)
target_link_libraries(stability_margin PRIVATE driftcert::driftcert)
