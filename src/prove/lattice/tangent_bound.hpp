#pragma once

#include <vector>

#include "prove/enclosed_system.hpp"

namespace driftcert::lattice {

/// 1/(2D) - kappa: what routing to a server adds to LV beyond its energy, per unit of flow.
Range routing_gain(const EnclosedServer& server);

/// An R with LV + epsilon |Q| <= R at every state of every system of the family, provided that
/// 0 <= nu_i <= mu_i - epsilon D_i, the nu_i sum to the largest lambda, and the point is positive.
/// There LV + epsilon |Q| <= F(p(Q)), and the concave F lies below its tangent at the point.
Ball tangent_bound(const EnclosedSystem& family, const std::vector<Rational>& nu,
                   const std::vector<Rational>& point);

}  // namespace driftcert::lattice
