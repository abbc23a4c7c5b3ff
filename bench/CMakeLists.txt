# bench/ratios compiles the yardstick itself, for the machine at hand. This target gets it linted.
add_executable(textbook EXCLUDE_FROM_ALL textbook.cpp)
