#include "prove/lattice/tangent_search.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

// At the maximum, n_i/p_i - log p_i + gain_i is one and the same multiplier for every server.

namespace driftcert::lattice {
namespace {

/// The point of [low, high] at which `reached` turns true.
template <typename Predicate>
double bisect(double low, double high, int steps, const Predicate& reached) {
  for (int step = 0; step < steps; ++step) {
    const double middle = std::midpoint(low, high);
    (reached(middle) ? high : low) = middle;
  }
  return high;
}

/// The log p with share/p - log p = target.
double stationary_log_point(double share, double target) {
  if (!(share > 0)) return -target;
  // u = log(share/p) solves exp(u) + u = sum. That is convex, so Newton falls to it from above.
  const double sum = target + std::log(share);
  double u = sum < 1 ? sum : std::log(sum);
  for (double step = 1; step > 1e-13; u -= step) step = (std::exp(u) + u - sum) / (std::exp(u) + 1);
  return std::log(share) - u;
}

std::vector<double> log_point_at(const TangentProblem& problem, const std::vector<double>& shares,
                                 double multiplier) {
  std::vector<double> log_point(shares.size());
  for (std::size_t i = 0; i < shares.size(); ++i) {
    log_point[i] = stationary_log_point(shares[i], multiplier - problem.gain[i]);
  }
  return log_point;
}

/// The multiplier at which p sums to 1. At 0 the server of largest gain has p >= 1; at
/// N + log N every p is at most 1/N.
template <typename SharesAt>
double normalising_multiplier(const TangentProblem& problem, int steps, const SharesAt& shares_at) {
  const auto servers = static_cast<double>(problem.gain.size());
  return bisect(0, servers + std::log(servers), steps, [&](double multiplier) {
    double total = 0;
    for (const double log_p : log_point_at(problem, shares_at(multiplier), multiplier)) {
      total += std::exp(log_p);
    }
    return total <= 1;
  });
}

/// F is linear in the shares, so those strictly between their bounds have the same
/// log p_i + offset_i. That level rises until the shares sum to 1.
std::vector<double> water_filled_shares(const TangentProblem& problem, double multiplier) {
  std::vector<double> shares(problem.gain.size());
  const auto filled = [&](double level) {
    for (std::size_t i = 0; i < shares.size(); ++i) {
      const double log_p = std::min(level - problem.offset[i], 1.0);
      const double ratio = multiplier - problem.gain[i] + log_p;
      shares[i] = ratio > 0 ? std::min(std::exp(log_p) * ratio, problem.max_share[i]) : 0;
    }
    return std::reduce(shares.begin(), shares.end()) >= 1;
  };
  // Below this level no p is large enough to carry a share, whatever its gain.
  const auto [lowest, highest] = std::ranges::minmax(problem.offset);
  filled(bisect(lowest - 100, highest + 1, 50, filled));
  return shares;
}

}  // namespace

std::vector<double> best_shares(const TangentProblem& problem) {
  const auto& most = problem.max_share;
  if (std::reduce(most.begin(), most.end()) < 1 + 1e-9) return most;
  const auto shares_at = [&](double multiplier) {
    return water_filled_shares(problem, multiplier);
  };
  return shares_at(normalising_multiplier(problem, 30, shares_at));
}

std::vector<double> best_log_point(const TangentProblem& problem,
                                   const std::vector<double>& shares) {
  return log_point_at(problem, shares,
                      normalising_multiplier(problem, 60, [&](double) { return shares; }));
}

}  // namespace driftcert::lattice
