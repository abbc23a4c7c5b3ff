#pragma once

#include <nlohmann/json.hpp>

#include "driftcert/certificate.hpp"
#include "driftcert/simulate.hpp"

namespace driftcert::cli {

/// A system as a certificate shows it.
inline nlohmann::ordered_json system_json(const System& system) {
  Certificate certificate;
  certificate.system = system;
  return nlohmann::ordered_json::parse(to_json(certificate)).at("system");
}

inline nlohmann::ordered_json estimate_json(const Estimate& estimate) {
  return {{"estimate", estimate.value}, {"ci95", {estimate.low, estimate.high}}};
}

}  // namespace driftcert::cli
