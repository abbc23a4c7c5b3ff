#include "driftcert/simulate.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <limits>

#include "cli/command.hpp"
#include "cli/nearest_double.hpp"
#include "cli/progress_line.hpp"

namespace driftcert::cli {
namespace simulating {
namespace {

using Json = nlohmann::ordered_json;

/// A longer table would bury the summary.
constexpr std::size_t most_servers_shown = 16;

struct Request {
  System system;
  std::vector<Policy> policies;
  SimulationOptions options;
};

Request read_request(const Arguments& arguments) {
  constexpr std::int64_t largest = std::numeric_limits<std::int64_t>::max();
  Request request{load_system(arguments), {}, {}};
  for (const std::string& name : arguments.list("policy", "reflected-uas,jssq,uas")) {
    request.policies.push_back(find_policy(name, request.system));
  }
  SimulationOptions& options = request.options;
  options.seeds.clear();
  for (const std::string& seed : arguments.list("seed", "1")) {
    options.seeds.push_back(Arguments{{}, {{"seed", seed}}}.integer("seed", 0, largest).value());
  }
  options.replications =
      arguments.integer("replications", 2, 100'000).value_or(options.replications);
  if (const auto time = arguments.number("time")) options.time = nearest_double(*time);
  if (const auto warmup = arguments.number("warmup")) options.warmup = nearest_double(*warmup);
  return request;
}

Json json_of(const Estimate& estimate) {
  return {{"estimate", estimate.value}, {"ci95", {estimate.low, estimate.high}}};
}

Json json_of(const Quantile& quantile) {
  Json json{{"level", quantile.level}};
  json.update(json_of(quantile.jobs));
  return json;
}

Json json_of(const Difference& difference) {
  return {{"policy", difference.policy},
          {"baseline", difference.baseline},
          {"mean_queue", json_of(difference.mean_queue)},
          {"gini", json_of(difference.gini)},
          {"sojourn", json_of(difference.sojourn)}};
}

template <typename Item>
Json json_of(const std::vector<Item>& items) {
  Json json = Json::array();
  for (const Item& item : items) json.push_back(json_of(item));
  return json;
}

Json parameters_json(const Policy& policy) {
  Json json = Json::object();
  if (policy.rule == Rule::power_of_d) json["d"] = policy.choices;
  if (policy.rule != Rule::weighted_softmax) return json;
  const Parameters& parameters = policy.parameters;
  json = {{"alpha", to_text(parameters.alpha)},
          {"beta", to_text(parameters.beta)},
          {"gamma", to_text(parameters.gamma)},
          {"c", to_text(parameters.c)}};
  if (parameters.correction) json["correction_bound"] = to_text(parameters.correction->bound);
  return json;
}

Json json_of(const Findings& findings, const std::vector<Policy>& policies) {
  Json results = Json::array();
  for (std::size_t k = 0; k < policies.size(); ++k) {
    const PolicyResult& result = findings.results[k];
    results.push_back({{"policy", result.policy},
                       {"parameters", parameters_json(policies[k])},
                       {"events", result.events},
                       {"mean_queue", json_of(result.mean_queue)},
                       {"gini", json_of(result.gini)},
                       {"sojourn", json_of(result.sojourn)},
                       {"server_means", json_of(result.server_means)},
                       {"utilisation", json_of(result.utilisation)},
                       {"quantiles", json_of(result.quantiles)},
                       {"warnings", result.warnings}});
  }
  return {{"results", std::move(results)}, {"differences", json_of(findings.differences)}};
}

void print_json(const Request& request, const Simulation& simulation) {
  const auto& [system, policies, options] = request;
  Json rates = Json::array();
  for (const Rational& rate : system.service_rates) rates.push_back(to_text(rate));
  Json json{{"system", {{"arrival_rate", to_text(system.arrival_rate)}, {"service_rates", rates}}},
            {"seeds", options.seeds},
            {"replications", options.replications},
            {"time", simulation.time},
            {"warmup", options.warmup}};
  json.update(json_of(simulation, policies));
  for (std::size_t b = 0; options.seeds.size() > 1 && b < options.seeds.size(); ++b) {
    Json block{{"seed", options.seeds[b]}};
    block.update(json_of(simulation.blocks[b], policies));
    json["blocks"].push_back(std::move(block));
  }
  fmt::print("{}\n", json.dump(2, ' ', false, Json::error_handler_t::replace));
}

/// The estimate, to the second digit of the larger distance to an end of its interval.
std::string text_of(const Estimate& estimate) {
  const double margin = std::max(estimate.high - estimate.value, estimate.value - estimate.low);
  if (!(margin > 1e-7 && margin < 1e7))
    return fmt::format("{:.6g} +- {:.2g}", estimate.value, margin);
  const int decimals = std::max(0, 1 - static_cast<int>(std::floor(std::log10(margin))));
  return fmt::format("{0:.{2}f} +- {1:.{2}f}", estimate.value, margin, decimals);
}

using Table = std::vector<std::vector<std::string>>;

void print_table(const Table& table) {
  std::vector<std::size_t> widths(table.front().size());
  for (const auto& row : table) {
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  fmt::print("\n");
  for (const auto& row : table) {
    for (std::size_t i = 0; i + 1 < row.size(); ++i) fmt::print("{:{}}  ", row[i], widths[i]);
    fmt::print("{}\n", row.back());
  }
}

void print_heading(const Request& request, double time) {
  const auto& [system, policies, options] = request;
  fmt::print("Simulation of {} server{} at load {:.4g}, with 95 % intervals. It proves nothing.\n",
             system.size(), system.size() == 1 ? "" : "s", system.load().get_d());
  const std::string seeds = options.seeds.size() == 1
                                ? fmt::format("seed {}", options.seeds.front())
                                : fmt::format("each of {} seeds", options.seeds.size());
  fmt::print("{} replications from {}, of time {:g} with {:g} % warm-up.\n", options.replications,
             seeds, time, 100 * options.warmup);
  for (const Policy& policy : policies) {
    std::string values;
    const Json parameters = parameters_json(policy);
    for (const auto& [name, value] : parameters.items()) {
      values += fmt::format("{} {} = {}", values.empty() ? "" : ",", name,
                            value.is_string() ? value.get<std::string>() : value.dump());
    }
    if (!values.empty()) fmt::print("{}:{}\n", policy.name, values);
  }
}

void print_findings(const Findings& findings) {
  Table results{{"policy", "mean queue", "Gini index", "mean sojourn", "|Q| at 50/90/99/99.9 %"}};
  for (const PolicyResult& result : findings.results) {
    std::string quantiles;
    for (const Quantile& quantile : result.quantiles) {
      quantiles += fmt::format("{}{}", quantiles.empty() ? "" : "/", quantile.jobs.value);
    }
    results.push_back({result.policy, text_of(result.mean_queue), text_of(result.gini),
                       text_of(result.sojourn), quantiles});
  }
  print_table(results);

  Table differences{{"difference", "mean queue", "Gini index", "mean sojourn"}};
  for (const Difference& one : findings.differences) {
    differences.push_back({one.policy + " - " + one.baseline, text_of(one.mean_queue),
                           text_of(one.gini), text_of(one.sojourn)});
  }
  if (differences.size() > 1) print_table(differences);
}

void print_blocks(const std::vector<std::uint64_t>& seeds, const Simulation& simulation) {
  Table table{{"mean queue by seed"}};
  for (const PolicyResult& result : simulation.results) table.front().push_back(result.policy);
  for (std::size_t b = 0; b < seeds.size(); ++b) {
    table.push_back({std::to_string(seeds[b])});
    for (const PolicyResult& result : simulation.blocks[b].results) {
      table.back().push_back(text_of(result.mean_queue));
    }
  }
  print_table(table);
}

void print_servers(const System& system, const Findings& findings) {
  if (system.size() > most_servers_shown) {
    fmt::print("\nAdd --json for each server's mean queue and utilisation.\n");
    return;
  }
  Table table{{"server", "rate"}};
  for (const PolicyResult& result : findings.results) table.front().push_back(result.policy);
  for (std::size_t i = 0; i < system.size(); ++i) {
    table.push_back({std::to_string(i + 1), fmt::format("{:g}", system.service_rates[i].get_d())});
    for (const PolicyResult& result : findings.results) {
      table.back().push_back(fmt::format("{:.3f} jobs, {:.1f} % busy", result.server_means[i].value,
                                         100 * result.utilisation[i].value));
    }
  }
  print_table(table);
}

int run(const Arguments& arguments) {
  Request request = read_request(arguments);
  ProgressLine progress;
  request.options.progress = progress.callback();
  const Simulation simulation = simulate(request.system, request.policies, request.options);
  progress.erase();

  if (arguments.has("json")) {
    print_json(request, simulation);
  } else {
    print_heading(request, simulation.time);
    print_findings(simulation);
    if (simulation.blocks.size() > 1) print_blocks(request.options.seeds, simulation);
    print_servers(request.system, simulation);
  }
  // Warnings come last on a terminal, where they are seen.
  std::fflush(stdout);
  for (const PolicyResult& result : simulation.results) {
    for (const std::string& warning : result.warnings) {
      fmt::print(stderr, "warning: {}: {}\n", result.policy, warning);
    }
  }
  return exit_done;
}

}  // namespace
}  // namespace simulating

Command simulate_command() {
  return {"simulate",
          "Estimate and compare the queues under routing policies",
          "driftcert simulate examples/benchmark.yaml --policy reflected-uas,jsq",
          Operands::system,
          {{"policy", "A,B,...",
            "reflected-uas, uas, jssq, jsq, softmax, power-of-d, power-of-3 and so on, "
            "proportional, uniform, or a system file (default reflected-uas,jssq,uas)"},
           {"replications", "N", "Independent replications for each seed (default 128)"},
           {"time", "T", "Length of a replication, warm-up included (default: set by the rates)"},
           {"warmup", "SHARE", "Share of each replication that is left out (default 0.2)"},
           {"seed", "S,...", "One block of replications is run from each seed (default 1)"}},
          simulating::run};
}

}  // namespace driftcert::cli
