driftcert_library(certificate PUBLIC driftcert::model PRIVATE fmt::fmt nlohmann_json::nlohmann_json)
