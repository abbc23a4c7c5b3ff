#pragma once

#include <string>
#include <vector>

#include "document.hpp"

namespace checker {

/// Server i has the weight mu_i^gamma exp(-alpha (Q_i + c) / mu_i^beta).
struct Parameters {
  Rational alpha;
  Rational beta;
  Rational gamma;
  Rational c;
  bool operator==(const Parameters&) const = default;
};

/// The `system` block, exact and valid.
struct System {
  Rational arrival_rate;
  std::vector<Rational> rates;
  Rational capacity;
  Parameters policy;
  Rational tolerance;
  Rational correction_bound;
  /// Whether those two keys are present. Either makes this a family of systems.
  bool has_tolerance = false;
  bool has_correction = false;
  /// For each server the last earlier one with exactly its rate, or else itself.
  std::vector<std::size_t> twin;
  /// Plain words for the summary. The name is left out: it claims nothing and could say anything.
  std::string description;

  [[nodiscard]] std::size_t size() const { return rates.size(); }
};

System read_system(const Field& field);

/// Reads alpha, beta, gamma and c. Plain softmax has beta = 0, so that is allowed.
Parameters read_parameters(const Field& field);

/// "(20, 0.85, 0.5, 0.5)", for a field that read_parameters accepts.
std::string shown_parameters(const Field& field);

}  // namespace checker
