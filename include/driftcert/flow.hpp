#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "driftcert/certificate.hpp"
#include "driftcert/progress.hpp"
#include "driftcert/system.hpp"

// The reflected ODE in floating point. Nothing here is a proof.

namespace driftcert {

/// Real queue lengths, one per server.
using Point = std::vector<double>;

struct FlowOptions {
  /// Empty for multi_start_bank().
  std::vector<Point> starts;
  /// Whether to keep every step in Trajectory::samples.
  bool record = false;
  Progress progress;
};

struct FlowSample {
  double time = 0;
  double potential = 0;  ///< H
  Point q;
};

struct Trajectory {
  Point start;
  Point terminal;
  double time = 0;  ///< when it reached `terminal`
  std::int64_t steps = 0;
  double residual = 0;   ///< the largest |dq_i/dt| at `terminal`
  bool monotone = true;  ///< no step raised H by more than rounding
  bool settled = false;  ///< it came to rest before the integrator's limits
  std::vector<FlowSample> samples;
};

struct FlowResult {
  std::vector<Trajectory> trajectories;
  double diameter = 0;  ///< the largest difference between two terminals in any coordinate
  double residual = 0;  ///< the largest of the trajectories'
  bool monotone = true;
  bool settled = true;
  Point terminal;                   ///< of the first trajectory
  std::vector<std::size_t> active;  ///< the servers, counted from 0, positive in every terminal
};

/// The origin, all 1, all 50, each queue alone at 100, 30 and 0.5 alternating, ten points uniform
/// on [0, 30] and ten exponential with mean 10. Past 128 servers only some queues start alone.
std::vector<Point> multi_start_bank(std::size_t servers);

/// Follows the reflected ODE from each start until it rests. It is not told the equilibrium.
FlowResult flow(const System& system, const FlowOptions& options = {});

/// The largest distance, in any coordinate, from a point or from any terminal to the certified q*.
double discrepancy(const Point& point, const EquilibriumClaim& equilibrium);
double discrepancy(const FlowResult& result, const EquilibriumClaim& equilibrium);

/// Whether every trajectory settled, and at q* to nine digits.
bool converged(const FlowResult& result, const EquilibriumClaim& equilibrium);

/// The recorded samples, with columns trajectory, time, H, q1, q2 and so on.
std::string trajectories_csv(const FlowResult& result);

/// What the system does from r times a point q.
struct ScaledRun {
  double scale = 1;                   ///< r
  std::vector<double> probabilities;  ///< p(rq)
  double softness = 0;                ///< the share of p(rq) outside the argmin of q_i / mu_i^beta
  std::vector<Point> path;            ///< Q(rt) / r at ScalingGap::times, for one run of the chain
  double distance_to_ode = 0;         ///< the largest over those times and the servers
  double distance_to_fluid = 0;
};

/// The evidence that the ODE is not the chain's fluid limit.
struct ScalingGap {
  Point start;  ///< q
  std::vector<double> times;
  std::vector<Point> ode;       ///< the reflected ODE from q
  std::vector<Point> fluid;     ///< the same with p hardened to the argmin
  std::vector<ScaledRun> runs;  ///< r = 1, 10, ..., 10000
};

/// An empty `start` puts 1 in every queue.
ScalingGap scaling_gap(const System& system, const Point& start = {}, std::uint64_t seed = 1);

/// The paths, with columns path (ode, fluid or chain), scale, time, q1, q2 and so on.
std::string scaling_csv(const ScalingGap& gap);

}  // namespace driftcert
