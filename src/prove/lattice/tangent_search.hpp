#pragma once

#include <vector>

// Floating-point proposals for the tangent bound; nothing here is trusted. In units of
// lambda/alpha, and with shares n_i = nu_i/lambda, the function to maximise over the simplex is
//   F(p) = sum of (n_i - p_i) log p_i + p_i gain_i + n_i offset_i.

namespace driftcert::lattice {

struct TangentProblem {
  std::vector<double> gain;       ///< alpha (1/(2 D_i) - kappa_i), less the largest such value
  std::vector<double> offset;     ///< alpha kappa_i
  std::vector<double> max_share;  ///< (mu_i - epsilon D_i) / lambda, cut off at 1
};

/// The shares, each at most its max_share and about 1 in all, that make the maximum of F least.
std::vector<double> best_shares(const TangentProblem& problem);

/// The logarithms of the p that maximises F for these shares.
std::vector<double> best_log_point(const TangentProblem& problem,
                                   const std::vector<double>& shares);

}  // namespace driftcert::lattice
