#include <nlohmann/json.hpp>

#include <algorithm>

#include "driftcert/certificate.hpp"

namespace driftcert {
namespace {

using Output = nlohmann::ordered_json;

Output encode(const Bracket& bracket) { return Output::array({bracket.lo, bracket.hi}); }

Output encode(const Rational& number) { return to_text(number); }

Output encode(ServerStatus status) { return status_name(status); }

Output encode(const Witness& witness) {
  return {{"state", witness.state}, {"boundary_term", encode(witness.boundary_term)}};
}

template <typename Item>
Output encode_each(const std::vector<Item>& items);

Output encode(const EquilibriumClaim& claim) {
  return {{"K", encode(claim.K)},
          {"log_K", encode(claim.log_K)},
          {"q", encode_each(claim.q)},
          {"status", encode_each(claim.status)}};
}

Output encode(const ConstantsClaim& claim) {
  return {{"C1", encode(claim.C1)}, {"epsilon", encode(claim.epsilon)}, {"R", encode(claim.R)}};
}

Output encode(const DriftGridClaim& claim) {
  return {{"radius", claim.radius},
          {"states", claim.states},
          {"violations", claim.violations},
          {"worst_residual", encode(claim.worst_residual)},
          {"worst_state", claim.worst_state}};
}

Output encode(const ObstructionClaim& claim) {
  return {{"radius", claim.radius},           {"boundary_states", claim.boundary_states},
          {"positive", claim.positive},       {"undecided", claim.undecided},
          {"max_gap", encode(claim.max_gap)}, {"witnesses", encode_each(claim.witnesses)}};
}

Output encode(const InteriorWitnessClaim& claim) {
  return {{"state", claim.state}, {"LH", encode(claim.LH)}};
}

Output encode(const DriftLatticeClaim& claim) {
  Output json{{"epsilon", claim.epsilon}, {"R", claim.R}, {"mean_bound", claim.mean_bound}};
  if (claim.tangent) json["tangent"] = {{"nu", claim.tangent->nu}, {"point", claim.tangent->point}};
  if (claim.near_state) {
    json["near_state"] = {{"state", claim.near_state->state},
                          {"drift", encode(claim.near_state->drift)}};
  }
  return json;
}

Output encode(const Parameters& policy) {
  Output json{{"alpha", encode(policy.alpha)},
              {"beta", encode(policy.beta)},
              {"gamma", encode(policy.gamma)},
              {"c", encode(policy.c)}};
  if (policy.correction) json["correction_bound"] = encode(policy.correction->bound);
  return json;
}

Output encode(const StateTable& table) {
  Output json;
  if (!table.file.empty()) json["file"] = table.file;
  json["states"] = table.states;
  json["walk"] = {
      {"steps", table.walk.steps}, {"slopes", table.walk.slopes}, {"offsets", table.walk.offsets}};
  if (table.file.empty()) json["base64"] = table.base64;
  return json;
}

Output encode(const MeanQueueClaim& claim) {
  const Policy& policy = claim.policy;
  Output json{{"policy", policy.name}};
  if (policy.rule == Rule::weighted_softmax) {
    json["rule"] = "softmax";
    json["parameters"] = encode(policy.parameters);
  } else {
    json["rule"] = policy.rule == Rule::jssq ? "jssq" : "jsq";
  }
  json["bounds"] = encode(claim.bounds);
  json["potential"] = {{"a", claim.potential.a},
                       {"b", claim.potential.b},
                       {"spread", claim.potential.spread},
                       {"tail", claim.potential.tail}};
  if (claim.lower_table) json["lower_table"] = encode(*claim.lower_table);
  if (claim.upper_table) json["upper_table"] = encode(*claim.upper_table);
  return json;
}

Output encode(const RankingClaim& claim) {
  return {{"lower", claim.lower}, {"higher", claim.higher}};
}

template <typename Item>
Output encode_each(const std::vector<Item>& items) {
  Output json = Output::array();
  for (const Item& item : items) json.push_back(encode(item));
  return json;
}

Output encode_system(const Certificate& certificate) {
  const System& system = certificate.system;
  Output json;
  if (!system.name.empty()) json["name"] = system.name;
  json["arrival_rate"] = encode(system.arrival_rate);
  json["service_rates"] = encode_each(system.service_rates);
  if (certificate.tolerance) json["tolerance"] = encode(*certificate.tolerance);
  json["policy"] = encode(system.policy);
  return json;
}

Output encode_claims(const Certificate& certificate) {
  Output json = Output::object();
  const auto add = [&json](const char* key, const auto& claim) {
    if (claim) json[key] = encode(*claim);
  };
  add("equilibrium", certificate.equilibrium);
  add("constants", certificate.constants);
  add("drift_lattice", certificate.drift_lattice);
  add("drift_grid", certificate.drift_grid);
  add("obstruction", certificate.obstruction);
  add("interior_witness", certificate.interior_witness);
  if (!certificate.mean_queue.empty()) json["mean_queue"] = encode_each(certificate.mean_queue);
  if (!certificate.ranking.empty()) json["ranking"] = encode_each(certificate.ranking);
  return json;
}

/// Indents the structure but keeps each bracket, state and list of numbers on one line.
void lay_out(const Output& json, const std::string& margin, std::string& text) {
  if (!json.is_structured()) {
    text += json.dump();
    return;
  }
  const bool one_line = std::none_of(json.begin(), json.end(), [&](const Output& item) {
    return json.is_object() || item.is_structured();
  });
  const std::string inner = margin + "  ";
  text += json.is_object() ? '{' : '[';
  for (auto item = json.begin(); item != json.end(); ++item) {
    if (item != json.begin()) text += one_line ? ", " : ",";
    if (!one_line) text += '\n' + inner;
    if (json.is_object()) text += Output(item.key()).dump() + ": ";
    lay_out(*item, inner, text);
  }
  if (!one_line) text += '\n' + margin;
  text += json.is_object() ? '}' : ']';
}

}  // namespace

const char* status_name(ServerStatus status) {
  if (status == ServerStatus::undecided) return "undecided";
  return status == ServerStatus::active ? "active" : "inactive";
}

std::string to_json(const Certificate& certificate) {
  std::string text;
  lay_out({{"format", certificate_format},
           {"version", certificate_version},
           {"system", encode_system(certificate)},
           {"claims", encode_claims(certificate)}},
          "", text);
  return text + '\n';
}

}  // namespace driftcert
