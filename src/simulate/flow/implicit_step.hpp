#pragma once

#include <Eigen/Core>
#include <vector>

#include "simulate/flow/field.hpp"

namespace driftcert::ode {

/// Solves x = max(0, y + h (lambda p(x) - mu)): a step of the implicit Euler method, reflection
/// included. The queues are coupled through log W alone, so the step is a monotone equation in that
/// one number. It has a solution for every h, and an iteration on it costs O(N).
class ImplicitStep {
 public:
  explicit ImplicitStep(const Field& field);

  Eigen::ArrayXd operator()(const Eigen::ArrayXd& y, double h);

  /// log W at the latest solution.
  [[nodiscard]] double log_weight() const { return log_weight_; }

 private:
  /// The jobs routed during the step, less those that arrive. It falls as log W rises.
  struct Excess {
    double jobs = 0;
    /// Minus its derivative in log W, from the busy and from the idle servers.
    double busy_fall = 0;
    double idle_fall = 0;
  };

  /// Solves each queue's own equation at log_weight_.
  Excess place_queues(const Eigen::ArrayXd& y, double h, Eigen::ArrayXd& x);
  void count_rate(std::size_t server, bool counts);

  const Field& field_;
  double log_weight_ = 0;
  std::vector<bool> in_surplus_;
  /// The rates of the busy and the nearly full servers, less lambda. Exact, because it can be 1e-20
  /// of either and still decide where a long step ends.
  Rational surplus_;
};

}  // namespace driftcert::ode
