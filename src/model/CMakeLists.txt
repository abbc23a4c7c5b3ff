driftcert_library(model PUBLIC GMPXX::GMPXX PRIVATE fmt::fmt yaml-cpp)
