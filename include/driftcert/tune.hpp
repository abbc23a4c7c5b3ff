#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "driftcert/progress.hpp"
#include "driftcert/simulate.hpp"
#include "driftcert/system.hpp"

// Learning routing parameters by policy gradient. Every figure here is a simulation's, not a proof.

namespace driftcert {

struct TuneOptions {
  std::uint64_t seed = 1;
  /// Gradient steps of each stage.
  int iterations = 40;
  /// Multiplies the length of every simulation, in training and in judging.
  double effort = 1;
  /// After the four parameters, train a neural correction on top of them.
  bool neural = false;
  /// The correction's bound; by default it follows the system's time unit.
  std::optional<Rational> bound;
  Progress progress;
};

/// The policy after some gradient steps; iteration 0 is the start.
struct LearningPoint {
  int iteration = 0;
  bool neural = false;
  double mean_queue = 0;  ///< from a short simulation, on the same seed for every point
  double alpha = 0;
  double beta = 0;
  double gamma = 0;
  double c = 0;
};

/// A policy that the result was simulated against.
struct Rival {
  std::string name;  ///< start, jssq, uas, four-parameter or neural
  Estimate mean_queue;
  Estimate gain;  ///< its mean queue length minus the result's
};

struct TuneResult {
  /// The input with the learned policy, or unchanged unless `improved`.
  System system;
  /// Whether the whole interval of the gain over the start is positive.
  bool improved = false;
  /// These two come from seeds that neither training nor the choice among candidates saw.
  Estimate mean_queue;
  std::vector<Rival> rivals;
  /// The simulator's doubts about those figures.
  std::vector<std::string> warnings;
  std::vector<LearningPoint> curve;
};

/// Minimises the long-run mean queue length, starting from the system's policy. The same options
/// give the same result at any thread count.
TuneResult tune(const System& system, const TuneOptions& options = {});

/// The curve, with columns iteration, stage, mean_queue, alpha, beta, gamma and c.
std::string curve_csv(const std::vector<LearningPoint>& curve);

}  // namespace driftcert
