#include <fmt/core.h>

#include <string_view>

#include "driftcert/flow.hpp"

namespace driftcert {
namespace ode {
namespace {

std::string csv_header(std::string_view leading, std::size_t servers) {
  std::string text(leading);
  for (std::size_t i = 1; i <= servers; ++i) text += fmt::format(",q{}", i);
  return text + '\n';
}

void append_csv_row(std::string& text, const std::string& leading, const Point& q) {
  text += leading;
  for (const double queue : q) text += fmt::format(",{}", queue);
  text += '\n';
}

}  // namespace
}  // namespace ode

std::string trajectories_csv(const FlowResult& result) {
  std::string text = ode::csv_header("trajectory,time,H", result.terminal.size());
  for (std::size_t k = 0; k < result.trajectories.size(); ++k) {
    for (const auto& [time, potential, q] : result.trajectories[k].samples) {
      ode::append_csv_row(text, fmt::format("{},{},{}", k + 1, time, potential), q);
    }
  }
  return text;
}

std::string scaling_csv(const ScalingGap& gap) {
  std::string text = ode::csv_header("path,scale,time", gap.start.size());
  const auto append_path = [&](const std::string& leading, const std::vector<Point>& path) {
    for (std::size_t k = 0; k < path.size(); ++k) {
      ode::append_csv_row(text, fmt::format("{},{}", leading, gap.times[k]), path[k]);
    }
  };
  append_path("ode,", gap.ode);
  append_path("fluid,", gap.fluid);
  for (const ScaledRun& run : gap.runs) append_path(fmt::format("chain,{}", run.scale), run.path);
  return text;
}

}  // namespace driftcert
