#include "prove/lattice/near_state_search.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "driftcert/limits.hpp"

namespace driftcert::lattice {
namespace {

double rough_drift(const RoughSystem& system, double slope, const State& state) {
  const auto energy = [&](std::size_t i) {
    return static_cast<double>(state[i]) / system.scale[i] + system.offset[i];
  };
  double least = std::numeric_limits<double>::infinity();
  for (std::size_t i = 0; i < state.size(); ++i) least = std::min(least, energy(i));
  double total = 0;
  double routed = 0;
  double linear = 0;
  for (std::size_t i = 0; i < state.size(); ++i) {
    const auto length = static_cast<double>(state[i]);
    const double weight = std::exp(system.alpha * (least - energy(i)));
    total += weight;
    routed += weight * (length + 0.5) / system.scale[i];
    if (state[i] > 0) linear += slope * length - system.rate[i] * (length - 0.5) / system.scale[i];
  }
  return system.lambda * routed / total + linear;
}

}  // namespace

State search_near_state(const RoughSystem& system, double slope,
                        const std::vector<double>& log_point) {
  State best(log_point.size());
  double best_drift = rough_drift(system, slope, best);
  const auto improves = [&](const State& state) {
    const double drift = rough_drift(system, slope, state);
    // A gain within rounding error would only trade a short state for a long one.
    if (!(drift > best_drift + 1e-9 * std::abs(best_drift))) return false;
    best = state;
    best_drift = drift;
    return true;
  };

  std::int64_t trials = std::clamp(200'000 / std::ssize(best), 20L, 5000L);
  improves(State(best.size(), 1));
  for (std::int64_t rung = 0; rung < trials; ++rung) {
    improves(system.state_routing_like(log_point, rung, 1));
  }
  for (std::size_t i = 0, unchanged = 0; unchanged < best.size() && trials > 0;
       i = (i + 1) % best.size()) {
    ++unchanged;
    for (const int step : {1, -1}) {
      State neighbour = best;
      neighbour[i] = std::clamp(neighbour[i] + step, 0L, limits::queue_length);
      if (improves(neighbour)) unchanged = 0;
      --trials;
    }
  }
  return best;
}

}  // namespace driftcert::lattice
