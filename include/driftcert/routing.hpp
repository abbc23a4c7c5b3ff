#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "driftcert/system.hpp"

namespace driftcert {

/// The routing probabilities of Reflected UAS, with or without a neural correction, and their
/// derivatives, in floating point. It remembers results, so give each thread its own.
class Router {
 public:
  /// Throws InputError if the correction's network has the wrong shape.
  Router(const System& system, const Parameters& parameters);
  explicit Router(const System& system) : Router(system, system.policy) {}
  ~Router();
  Router(Router&&) noexcept;
  Router& operator=(Router&&) noexcept;

  /// Derivatives are taken in alpha, beta, gamma, c, and then in network_weights().
  [[nodiscard]] std::size_t parameter_count() const;

  /// p_i for each server; valid until the next call on this object.
  const std::vector<double>& probabilities(const State& state);

  /// Entry [i][k] is the derivative of log p_i in parameter k: the score function.
  std::vector<std::vector<double>> scores(const State& state);

  /// Entry [i][k] is the derivative of p_i in parameter k.
  std::vector<std::vector<double>> derivatives(const State& state);

 private:
  struct Terms;
  std::unique_ptr<Terms> terms_;
};

/// The network's inputs for server i: its log rate, mapped onto [-1, 1] from the slowest server to
/// the fastest; 1 / (1 + Q_i); and |Q| / (|Q| + N). Every layer applies z / (1 + |z|), and the last
/// has one output, which times the bound is added to server i's energy.
inline constexpr std::size_t network_inputs = 3;

/// Every number of the network: for each layer, its weights row by row and then its biases.
std::vector<double> network_weights(const Correction& correction);
void set_network_weights(Correction& correction, std::span<const double> weights);

}  // namespace driftcert
