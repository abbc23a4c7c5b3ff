#pragma once

#include <Eigen/Core>
#include <cstdint>

#include "simulate/flow/field.hpp"
#include "simulate/flow/implicit_step.hpp"

namespace driftcert::ode {

/// Follows one trajectory by the implicit Euler method with step doubling: the difference between
/// one step and two half steps sets the step size, and extrapolating it away gives second order.
class Integrator {
 public:
  Integrator(const Field& field, const Point& start);

  /// Takes one step. False if the trajectory is at rest or a limit is reached.
  bool step() { return step_until(last_time); }
  /// Steps to exactly `time`, in the system's own unit, unless the trajectory ends before.
  void advance_to(double time);

  [[nodiscard]] Point position() const { return {q_.begin(), q_.end()}; }
  [[nodiscard]] double time() const { return time_ / field_.capacity; }
  [[nodiscard]] bool at_rest() const { return at_rest_; }

 private:
  /// In units of 1 / Lambda, like every private time here.
  static constexpr double last_time = 1e150;

  bool step_until(double end);
  [[nodiscard]] bool indistinguishable(const Eigen::ArrayXd& other) const;

  const Field& field_;
  ImplicitStep implicit_step_;
  Eigen::ArrayXd q_;
  double time_ = 0;
  double step_size_ = 1e-3;
  std::int64_t attempts_ = 0;
  bool at_rest_ = false;
};

}  // namespace driftcert::ode
