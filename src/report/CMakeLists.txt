driftcert_library(report
  PUBLIC driftcert::model
  PRIVATE fmt::fmt nlohmann_json::nlohmann_json TBB::tbb
          $<TARGET_NAME_IF_EXISTS:driftcert_certificate> $<TARGET_NAME_IF_EXISTS:driftcert_prove>
          $<TARGET_NAME_IF_EXISTS:driftcert_simulate> $<TARGET_NAME_IF_EXISTS:driftcert_learn>
          $<TARGET_NAME_IF_EXISTS:driftcert_sweep>)
