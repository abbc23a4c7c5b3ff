#include "sweep/summary.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "sweep/csv.hpp"
#include "sweep/draft.hpp"

namespace driftcert::sweeping {
namespace {

constexpr int summary_digits = 12;

/// A spreadsheet would read 1/3 as a date. The certificate has the exact value.
std::string decimal_cell(const Rational& number) {
  const std::string text = to_text(number);
  return text.find('/') == std::string::npos
             ? text
             : fmt::format("{:.{}g}", number.get_d(), summary_digits);
}

void add_system(std::vector<std::string>& cells, const System& system) {
  const Parameters& policy = system.policy;
  cells.insert(
      cells.end(),
      {decimal_cell(system.arrival_rate), system.capacity() > 0 ? decimal_cell(system.load()) : "",
       csv::text_cell(spaced(system.service_rates)), decimal_cell(policy.alpha),
       decimal_cell(policy.beta), decimal_cell(policy.gamma), decimal_cell(policy.c)});
}

void add_claims(std::vector<std::string>& cells, const Certificate& certificate) {
  const auto down = [](const std::string& number) { return rounded_down(number, summary_digits); };
  const auto up = [](const std::string& number) { return rounded_up(number, summary_digits); };
  const auto add = [&](const auto& claim, std::size_t columns, auto values) {
    for (auto& cell : claim ? values(*claim) : std::vector<std::string>(columns)) {
      cells.push_back(std::move(cell));
    }
  };
  using Cells = std::vector<std::string>;
  add(certificate.constants, 2, [&](const ConstantsClaim& claim) {
    return Cells{down(claim.epsilon.lo), up(claim.R.hi)};
  });
  add(certificate.drift_lattice, 3, [&](const DriftLatticeClaim& claim) {
    return Cells{down(claim.epsilon), up(claim.R), up(claim.mean_bound)};
  });
  add(certificate.equilibrium, 3, [&](const EquilibriumClaim& claim) {
    return Cells{down(claim.K.lo), up(claim.K.hi),
                 std::to_string(std::ranges::count(claim.status, ServerStatus::active))};
  });
  add(certificate.drift_grid, 4, [&](const DriftGridClaim& claim) {
    return Cells{std::to_string(claim.radius), std::to_string(claim.states),
                 std::to_string(claim.violations), up(claim.worst_residual.hi)};
  });
}

}  // namespace

std::string summary_header() {
  return "point,name,status,reason,certificate,arrival_rate,load,service_rates,alpha,beta,gamma,c,"
         "epsilon,R,lattice_epsilon,lattice_R,mean_bound,K_lo,K_hi,active_servers,grid_radius,"
         "grid_states,violations,worst_residual\n";
}

std::string summary_row(const Outcome& outcome) {
  const auto& certificate = outcome.certificate;
  std::vector<std::string> cells{std::to_string(outcome.index + 1),
                                 csv::text_cell(outcome.point.system.name),
                                 certificate          ? "certified"
                                 : outcome.overloaded ? "overloaded"
                                                      : "invalid",
                                 csv::text_cell(outcome.reason), certificate ? outcome.file : ""};
  if (outcome.point.problem.empty()) add_system(cells, outcome.point.system);
  if (certificate) add_claims(cells, *certificate);
  cells.resize(std::ranges::count(summary_header(), ',') + 1);
  return csv::line(cells);
}

}  // namespace driftcert::sweeping
