#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "driftcert/number.hpp"

namespace driftcert {

/// Queue lengths, one per server, counting the job in service.
using State = std::vector<std::int64_t>;

/// One dense layer of a network: output i is bias[i] + sum over j of weights[i][j] * input j.
struct Layer {
  std::vector<std::vector<double>> weights;
  std::vector<double> bias;
  bool operator==(const Layer&) const = default;
};

/// A state-dependent term added to each server's energy, never larger than `bound` in magnitude.
/// Proofs use the bound alone, so they hold whatever the layers are.
struct Correction {
  Rational bound;
  std::vector<Layer> layers;
  bool operator==(const Correction&) const = default;
};

/// Reflected UAS routes to server i with weight mu_i^gamma exp(-alpha (Q_i + c) / mu_i^beta).
struct Parameters {
  Rational alpha{20};
  Rational beta{17, 20};
  Rational gamma{1, 2};
  Rational c{1, 2};
  std::optional<Correction> correction;
  bool operator==(const Parameters&) const = default;
};

/// Poisson arrivals routed to exponential servers, each with its own queue.
struct System {
  std::string name;
  Rational arrival_rate;
  std::vector<Rational> service_rates;
  Parameters policy;

  [[nodiscard]] std::size_t size() const { return service_rates.size(); }
  /// The sum of the service rates.
  [[nodiscard]] Rational capacity() const;
  /// The arrival rate as a share of the capacity.
  [[nodiscard]] Rational load() const;
  bool operator==(const System&) const = default;
};

/// Throws InputError unless every number is in range, the load is below 1 and no limit is passed.
void validate(const System& system);

}  // namespace driftcert
