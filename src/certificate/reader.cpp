#include <fmt/core.h>

#include "certificate/json_value.hpp"
#include "driftcert/certificate.hpp"
#include "driftcert/error.hpp"
#include "driftcert/files.hpp"
#include "driftcert/limits.hpp"

namespace driftcert {
namespace {

Parameters read_policy(const JsonValue& json) {
  json.allow_only({"alpha", "beta", "gamma", "c", "correction_bound"});
  Parameters policy{json.at("alpha").rational(),
                    json.at("beta").rational(),
                    json.at("gamma").rational(),
                    json.at("c").rational(),
                    {}};
  if (const auto bound = json.find("correction_bound")) policy.correction = {bound->rational(), {}};
  return policy;
}

void read_system_block(const JsonValue& json, Certificate& certificate) {
  json.allow_only({"name", "arrival_rate", "service_rates", "tolerance", "policy"});
  System& system = certificate.system;
  if (const auto name = json.find("name")) system.name = name->text();
  system.arrival_rate = json.at("arrival_rate").rational();
  for (const JsonValue& rate : json.at("service_rates").items()) {
    system.service_rates.push_back(rate.rational());
  }
  system.policy = read_policy(json.at("policy"));
  if (const auto tolerance = json.find("tolerance")) certificate.tolerance = tolerance->rational();
  validate(system);
}

ServerStatus read_status(const JsonValue& json) {
  for (const auto status :
       {ServerStatus::active, ServerStatus::inactive, ServerStatus::undecided}) {
    if (json.text() == status_name(status)) return status;
  }
  json.refuse("expected active, inactive or undecided");
}

EquilibriumClaim read_equilibrium(const JsonValue& json, std::size_t servers) {
  json.allow_only({"K", "log_K", "q", "status"});
  EquilibriumClaim claim{json.at("K").bracket(), json.at("log_K").bracket(), {}, {}};
  for (const JsonValue& q : json.at("q").items(servers)) claim.q.push_back(q.bracket());
  for (const JsonValue& status : json.at("status").items(servers)) {
    claim.status.push_back(read_status(status));
  }
  return claim;
}

ConstantsClaim read_constants(const JsonValue& json, std::size_t /*servers*/) {
  json.allow_only({"C1", "epsilon", "R"});
  return {json.at("C1").bracket(), json.at("epsilon").bracket(), json.at("R").bracket()};
}

DriftGridClaim read_drift_grid(const JsonValue& json, std::size_t servers) {
  json.allow_only({"radius", "states", "violations", "worst_residual", "worst_state"});
  return {json.at("radius").count(), json.at("states").count(), json.at("violations").count(),
          json.at("worst_residual").bracket(), json.at("worst_state").state(servers)};
}

ObstructionClaim read_obstruction(const JsonValue& json, std::size_t servers) {
  json.allow_only({"radius", "boundary_states", "positive", "undecided", "max_gap", "witnesses"});
  ObstructionClaim claim{json.at("radius").count(),    json.at("boundary_states").count(),
                         json.at("positive").count(),  json.at("undecided").count(),
                         json.at("max_gap").bracket(), {}};
  for (const JsonValue& witness : json.at("witnesses").items()) {
    witness.allow_only({"state", "boundary_term"});
    claim.witnesses.push_back(
        {witness.at("state").state(servers), witness.at("boundary_term").bracket()});
  }
  return claim;
}

InteriorWitnessClaim read_interior_witness(const JsonValue& json, std::size_t servers) {
  json.allow_only({"state", "LH"});
  return {json.at("state").state(servers), json.at("LH").bracket()};
}

std::vector<std::string> read_numbers(const JsonValue& json, std::size_t servers) {
  std::vector<std::string> numbers;
  for (const JsonValue& item : json.items(servers)) numbers.push_back(item.number());
  return numbers;
}

DriftLatticeClaim read_drift_lattice(const JsonValue& json, std::size_t servers) {
  json.allow_only({"epsilon", "R", "mean_bound", "tangent", "near_state"});
  DriftLatticeClaim claim{
      json.at("epsilon").number(), json.at("R").number(), json.at("mean_bound").number(), {}, {}};
  if (const auto tangent = json.find("tangent")) {
    tangent->allow_only({"nu", "point"});
    claim.tangent = {read_numbers(tangent->at("nu"), servers),
                     read_numbers(tangent->at("point"), servers)};
  }
  if (const auto near = json.find("near_state")) {
    near->allow_only({"state", "drift"});
    claim.near_state = {near->at("state").state(servers), near->at("drift").bracket()};
  }
  return claim;
}

std::optional<StateTable> read_table(const std::optional<JsonValue>& json, std::size_t servers) {
  if (!json) return std::nullopt;
  json->allow_only({"file", "base64", "states", "walk"});
  StateTable table;
  if (const auto file = json->find("file")) table.file = file->text();
  if (const auto base64 = json->find("base64")) table.base64 = base64->text();
  if (table.file.empty() == table.base64.empty()) json->refuse("expected either file or base64");
  table.states = json->at("states").count();
  const JsonValue walk = json->at("walk");
  walk.allow_only({"steps", "slopes", "offsets"});
  table.walk.steps = walk.at("steps").count();
  for (const JsonValue& slope : walk.at("slopes").items(servers)) {
    table.walk.slopes.push_back(slope.count());
  }
  for (const JsonValue& offset : walk.at("offsets").items(servers)) {
    table.walk.offsets.push_back(offset.count());
  }
  return table;
}

Policy read_bounded_policy(const JsonValue& json) {
  Policy policy{json.at("policy").text(), Rule::weighted_softmax, {}};
  const std::string rule = json.at("rule").text();
  if (rule == "softmax") {
    json.at("parameters").allow_only({"alpha", "beta", "gamma", "c"});
    policy.parameters = read_policy(json.at("parameters"));
    return policy;
  }
  if (rule != "jssq" && rule != "jsq") json.at("rule").refuse("expected softmax, jssq or jsq");
  if (json.find("parameters")) json.refuse("only the rule softmax has parameters");
  policy.rule = rule == "jssq" ? Rule::jssq : Rule::jsq;
  return policy;
}

MeanQueueClaim read_mean_queue(const JsonValue& json, std::size_t servers) {
  json.allow_only(
      {"policy", "rule", "parameters", "bounds", "potential", "lower_table", "upper_table"});
  const JsonValue potential = json.at("potential");
  potential.allow_only({"a", "b", "spread", "tail"});
  return {read_bounded_policy(json),
          json.at("bounds").bracket(),
          {potential.at("a").number(), potential.at("b").number(), potential.at("spread").number(),
           potential.at("tail").number()},
          read_table(json.find("lower_table"), servers),
          read_table(json.find("upper_table"), servers)};
}

RankingClaim read_ranking(const JsonValue& json, std::size_t /*servers*/) {
  json.allow_only({"lower", "higher"});
  return {json.at("lower").text(), json.at("higher").text()};
}

void read_claims(const JsonValue& json, Certificate& certificate) {
  json.allow_only({"equilibrium", "constants", "drift_grid", "obstruction", "interior_witness",
                   "drift_lattice", "mean_queue", "ranking"});
  bool any = false;
  const auto read = [&](const char* key, auto& claim, auto reader) {
    if (const auto value = json.find(key)) {
      claim = reader(*value, certificate.system.size());
      any = true;
    }
  };
  read("equilibrium", certificate.equilibrium, read_equilibrium);
  read("constants", certificate.constants, read_constants);
  read("drift_grid", certificate.drift_grid, read_drift_grid);
  read("obstruction", certificate.obstruction, read_obstruction);
  read("interior_witness", certificate.interior_witness, read_interior_witness);
  read("drift_lattice", certificate.drift_lattice, read_drift_lattice);
  const auto read_list = [&](const char* key, auto& claims, auto reader) {
    const auto list = json.find(key);
    if (!list) return;
    for (const JsonValue& item : list->items()) {
      claims.push_back(reader(item, certificate.system.size()));
    }
    if (claims.empty()) list->refuse("the list is empty");
    any = true;
  };
  read_list("mean_queue", certificate.mean_queue, read_mean_queue);
  read_list("ranking", certificate.ranking, read_ranking);
  if (!any) json.refuse("there is no claim");
}

}  // namespace

Certificate parse_certificate(std::string_view text, const std::string& source) try {
  const JsonValue json = JsonValue::parse(text);
  if (json.at("format").text() != certificate_format) json.refuse("not a driftcert certificate");
  if (json.at("version").count() != certificate_version) {
    json.at("version").refuse(
        fmt::format("unknown; this release reads version {}", certificate_version));
  }
  json.allow_only({"format", "version", "system", "claims"});
  Certificate certificate;
  read_system_block(json.at("system"), certificate);
  read_claims(json.at("claims"), certificate);
  return certificate;
} catch (const InputError& error) {
  throw InputError(fmt::format("{}: {}", source, error.what()));
}

Certificate read_certificate(const std::filesystem::path& path) {
  return parse_certificate(read_text(path, limits::certificate_bytes), source_name(path));
}

}  // namespace driftcert
