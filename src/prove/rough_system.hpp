#pragma once

#include <vector>

#include "driftcert/system.hpp"
#include "prove/enclosed_system.hpp"

namespace driftcert {

/// A system in plain doubles, for searches whose proposals are then proved or dropped.
/// An entry may overflow; a search must survive that, not succeed.
struct RoughSystem {
  explicit RoughSystem(const EnclosedSystem& system);

  /// A lattice state at which the routing probabilities come near exp(log_shares), every queue
  /// holding at least `shortest`. The slowest server sets the coarsest steps of Q_i / D_i, so it
  /// hits its target exactly; `rung` = 0, 1, ... adds jobs to it and keeps the others level.
  [[nodiscard]] State state_routing_like(const std::vector<double>& log_shares, std::int64_t rung,
                                         std::int64_t shortest) const;

  double lambda;
  double alpha;
  std::vector<double> rate;
  std::vector<double> scale;
  std::vector<double> offset;
};

}  // namespace driftcert
