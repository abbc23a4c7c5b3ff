#pragma once

#include <vector>

#include "driftcert/flow.hpp"
#include "simulate/routing/logits.hpp"

namespace driftcert::ode {

/// The reflected ODE of one system. Its rates are shares of the capacity, so that the integrator
/// behaves alike in every time unit.
struct Field {
  /// Throws InputError if double precision cannot hold the system.
  Field(const System& of, routing::Logits with);
  explicit Field(const System& of) : Field(of, {of, of.policy}) {}

  struct Potential {
    double value;
    double rounding;  ///< a generous allowance for the error in `value`
  };

  [[nodiscard]] std::size_t size() const { return rate.size(); }
  /// Throws InputError unless `q` is a point of the orthant within the limits.
  void check_start(const Point& q) const;
  /// Writes p(q) and returns log W.
  double route(const Point& q, std::vector<double>& probabilities) const;
  /// H, in the system's own units.
  [[nodiscard]] Potential potential(const Point& q) const;
  /// The largest |dq_i/dt|, in the system's own units.
  [[nodiscard]] double residual(const Point& q) const;

  const System& system;
  routing::Logits logits;
  double capacity;
  double load;
  std::vector<double> rate;
  /// log(lambda p_i / mu_i) = level_i - slope_i q_i - log W.
  std::vector<double> level;
};

/// The largest difference in any coordinate.
double distance(const Point& a, const Point& b);

}  // namespace driftcert::ode
