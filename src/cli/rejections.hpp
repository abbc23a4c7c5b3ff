#pragma once

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "driftcert/report.hpp"

namespace driftcert::cli {

inline nlohmann::ordered_json rejections_json(const ReportResult& result) {
  auto list = nlohmann::ordered_json::array();
  for (const Rejection& one : result.rejected)
    list.push_back({{"file", one.file}, {"reason", one.reason}});
  return list;
}

/// Names the rejected files on standard error, and returns the exit code that the checker gives.
inline int tell_rejections(const ReportResult& result) {
  int code = exit_done;
  for (const Rejection& one : result.rejected) {
    fmt::print(stderr, "driftcert: the checker rejected {}: {}\n", one.file, one.reason);
    code = std::max<int>(code, one.unusable ? exit_unusable : exit_false);
  }
  return code;
}

}  // namespace driftcert::cli
