#include "simulate/flow/integrator.hpp"

#include <algorithm>
#include <cmath>

namespace driftcert::ode {
namespace {

/// On the root mean square of a step's first-order errors, each relative to 1 + q_i.
constexpr double error_tolerance = 5e-5;
/// Straight stretches are integrated exactly at any step size. This limit on a step's length,
/// relative to the longest queue, keeps enough samples on them to draw the path and to watch H.
constexpr double longest_stride = 0.1;
constexpr std::int64_t most_attempts = 50'000;

}  // namespace

Integrator::Integrator(const Field& field, const Point& start)
    : field_(field),
      implicit_step_(field),
      q_(Eigen::ArrayXd::Map(start.data(), std::ssize(start))) {}

bool Integrator::indistinguishable(const Eigen::ArrayXd& other) const {
  // Rounding log W alone moves queue i by about epsilon |log W| / slope_i.
  const auto slope = Eigen::ArrayXd::Map(field_.logits.slope.data(), q_.size());
  const double log_weight = 1 + std::abs(implicit_step_.log_weight());
  return ((other - q_).abs() <= 1e-14 * (q_.maxCoeff() + log_weight / slope)).all();
}

bool Integrator::step_until(double end) {
  while (!at_rest_ && time_ < end && ++attempts_ <= most_attempts) {
    const double h = std::min(step_size_, end - time_);
    const Eigen::ArrayXd halves = implicit_step_(implicit_step_(q_, h / 2), h / 2);
    const Eigen::ArrayXd whole = implicit_step_(q_, h);
    const double error =
        std::sqrt(((halves - whole) / (1 + halves)).square().mean()) / error_tolerance;
    const double stride = (halves - q_).abs().maxCoeff() / (longest_stride * (0.1 + q_.maxCoeff()));
    const double overshoot = std::max(std::sqrt(error), stride);
    if (overshoot > 1 || h == step_size_) step_size_ = h * std::clamp(0.8 / overshoot, 0.1, 5.0);
    if (overshoot > 1) continue;

    const bool still = indistinguishable(halves);
    q_ = still ? halves : (2 * halves - whole).max(0).eval();
    time_ = h == end - time_ ? end : time_ + h;
    // Under heavy load a queue can creep too slowly for one step to show it. The trajectory is at
    // rest only if a step to the end of time would not move it either; that step is not taken.
    at_rest_ = still && indistinguishable(implicit_step_(q_, last_time));
    return true;
  }
  return false;
}

void Integrator::advance_to(double time) {
  while (step_until(time * field_.capacity)) {
  }
}

}  // namespace driftcert::ode
