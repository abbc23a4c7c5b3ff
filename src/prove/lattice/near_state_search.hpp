#pragma once

#include <vector>

#include "prove/rough_system.hpp"

namespace driftcert::lattice {

/// Proposes a state with a large LV + slope |Q|, given the logarithms of the routing
/// probabilities at which the tangent bound is attained.
State search_near_state(const RoughSystem& system, double slope,
                        const std::vector<double>& log_point);

}  // namespace driftcert::lattice
