#pragma once

#include <cstdint>
#include <vector>

#include "driftcert/system.hpp"

// The score-function estimator. With a and b drawn independently from p(Q) at a stationary Q, the
// gradient of the mean queue length is lambda E[score(a) (cost after a - cost after b)]: the run
// after b is the baseline for the run after a. Draws with a = b add nothing, so only the others
// are simulated, and by symmetry each counts half with score(a) - score(b).

namespace driftcert::learn {

/// One arrival, followed both ways until the two runs meet.
struct Fork {
  std::vector<double> score;  ///< score(a) - score(b)
  double cost = 0;  ///< the integral of |Q| after a, less that after b, in jobs times steps
  double luck = 0;  ///< a martingale that moves with `cost`, and so has mean zero
};

struct Batch {
  std::vector<Fork> forks;
  /// The gradient is this times the mean of score times cost.
  double weight = 0;
};

/// Draws batches for one system. Its paths carry on from batch to batch, so they stay stationary.
class ForkSampler {
 public:
  ForkSampler(const System& system, double effort);

  /// The costs of the batch are already corrected for luck.
  Batch draw(const Parameters& parameters, std::uint64_t seed);

 private:
  const System& system_;
  double effort_;
  std::vector<State> path_ends_;
};

/// Roughly how many steps the uniformised chain takes to forget where it was.
double relaxation_steps(const System& system);

}  // namespace driftcert::learn
