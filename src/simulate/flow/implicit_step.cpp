#include "simulate/flow/implicit_step.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace driftcert::ode {
namespace {

struct LogRatio {
  double r;
  double expm1_r;
};

/// Solves r + k (e^r - 1) = z for k > 0. The left side is convex and rising, so Newton's method
/// descends to the root from any upper bound.
LogRatio solve_log_ratio(double k, double z) {
  double r = std::min(z / (1 + k), z + k);
  if (std::abs(r) > 0.25) {
    // w = k e^r satisfies w + log w = z + k + log k, so w is at most 1 or at most that sum.
    const double log_k = std::log(k);
    const double sum = z + k + log_k;
    r = std::min(r, sum > 1 ? std::log(sum) - log_k : -log_k);
  }
  for (int iteration = 0;; ++iteration) {
    const double e = std::expm1(r);
    const double step = (r + k * e - z) / (1 + k * (1 + e));
    // Convergence is quadratic, so the error after a step of 1e-8 is rounding.
    if (step < 1e-8 || iteration == 50) return {r - step, e - (1 + e) * step};
    r -= step;
  }
}

}  // namespace

ImplicitStep::ImplicitStep(const Field& field)
    : field_(field), in_surplus_(field.size()), surplus_(-field.system.arrival_rate) {}

void ImplicitStep::count_rate(std::size_t server, bool counts) {
  if (in_surplus_[server] == counts) return;
  in_surplus_[server] = counts;
  if (counts) {
    surplus_ += field_.system.service_rates[server];
  } else {
    surplus_ -= field_.system.service_rates[server];
  }
}

ImplicitStep::Excess ImplicitStep::place_queues(const Eigen::ArrayXd& y, double h,
                                                Eigen::ArrayXd& x) {
  Excess excess;
  for (Eigen::Index i = 0; i < y.size(); ++i) {
    const double served = h * field_.rate[i];
    const double slope = field_.logits.slope[i];
    // With r = log(lambda p_i / mu_i), a busy queue has x = y + served (e^r - 1), and r is
    // `headroom` less slope x.
    const double headroom = field_.level[i] - log_weight_;
    if (headroom <= 0 && y[i] <= served) {
      const bool nearly_full = headroom > -1;
      const double rest = served * (nearly_full ? std::expm1(headroom) : std::exp(headroom));
      if (y[i] + (nearly_full ? rest : rest - served) <= 0) {
        x[i] = 0;
        count_rate(i, nearly_full);
        excess.jobs += rest;
        excess.idle_fall += nearly_full ? rest + served : rest;
        continue;
      }
    }
    const auto [r, expm1_r] = solve_log_ratio(slope * served, headroom - slope * y[i]);
    const double stiffness = slope * served * (1 + expm1_r);
    // The two expressions for x are equal, and each is the better conditioned on its side.
    x[i] = std::max(0.0, stiffness < 1 ? y[i] + served * expm1_r : (headroom - r) / slope);
    count_rate(i, true);
    excess.jobs += x[i] - y[i];
    excess.busy_fall += stiffness / (1 + stiffness) / slope;
  }
  excess.jobs += h * (surplus_.get_d() / field_.capacity);
  return excess;
}

Eigen::ArrayXd ImplicitStep::operator()(const Eigen::ArrayXd& y, double h) {
  constexpr double epsilon = std::numeric_limits<double>::epsilon();
  constexpr int plain_newton_iterations = 8;
  const auto level = Eigen::ArrayXd::Map(field_.level.data(), y.size());
  const auto slope = Eigen::ArrayXd::Map(field_.logits.slope.data(), y.size());
  // Some queue does not rise, since lambda < Lambda, and some server has p_i >= mu_i / Lambda.
  double low = (level - slope * y).minCoeff();
  double high = level.maxCoeff() - std::log(field_.load);
  log_weight_ = std::clamp(log_weight_, low, std::max(low, high));

  Eigen::ArrayXd x(y.size());
  double last_move = high - low;
  for (int iteration = 0;; ++iteration) {
    const Excess excess = place_queues(y, h, x);
    (excess.jobs > 0 ? low : high) = log_weight_;
    // The queues' errors add up to at most the excess.
    const double resolution = epsilon * (1 + std::abs(log_weight_));
    const double rounding = epsilon * x.maxCoeff() + resolution * excess.busy_fall;
    const double negligible = 1e-7 * (x - y).abs().maxCoeff();
    if (std::abs(excess.jobs) <= std::max(rounding, negligible) || high - low <= 2 * resolution) {
      return x;
    }
    // A tiny Newton move proves nothing, since the slope collapses where an idle server turns busy.
    double move = std::copysign(
        std::max(resolution, std::abs(excess.jobs) / (excess.busy_fall + excess.idle_fall)),
        excess.jobs);
    const bool inside = log_weight_ + move > low && log_weight_ + move < high;
    const bool brisk = iteration < plain_newton_iterations || std::abs(move) < last_move / 2;
    if (!inside || !brisk) move = (low + high) / 2 - log_weight_;
    last_move = std::abs(move);
    log_weight_ += move;
  }
}

}  // namespace driftcert::ode
